"""All that the district's records say of one day, and of each sector on it."""

from collections.abc import Collection
from decimal import Decimal
from functools import cache, partial
from typing import NamedTuple

from django.db.models import QuerySet

from irrigation.district.models import District, Sector, Tariff
from irrigation.district.models.discount_hours import tariff_name_on
from irrigation.district.operating_day import OperatingDay
from irrigation.district.rules.limits import Limits, day_limits
from irrigation.district.rules.prices import DEFAULT_TARIFF, Prices, TariffsInUse, day_prices, tariffs_in_use
from irrigation.spreadsheets.clock_ranges import minutes_in


class DayRules(NamedTuple):
    day: OperatingDay
    prices: dict[str, list[Prices]]  # by tariff
    limits: Limits
    ignores_pump_rules: bool = False  # in a what-if
    property_ids: Collection[int] | None = None  # where only these are laid out

    def sectors(self) -> QuerySet[Sector]:
        if self.property_ids is None:
            return Sector.objects.all()
        return Sector.objects.filter(property__in=self.property_ids)


class SectorRules(NamedTuple):
    property_id: int
    canal_id: int | None
    tariff: str
    pump: str  # without case; empty for a pump of its own
    allowed: tuple[int, ...] | None  # None for every window that is open to the district
    max_blocks: int | None
    is_off: bool  # suspended or retired
    priority: bool


def day_rules(
    district: District, day: OperatingDay, flow_m3h: Decimal | None = None, tariff: Tariff | None = None
) -> DayRules:
    """Return the day's prices and limits. Raises RefusalError if it has no outorga or tariff.

    For a what-if, `flow_m3h` stands in for the outorga's flow, and `tariff` for the default tariff.
    """
    in_use = tariffs_in_use(day.date)
    prices = day_prices(district, day, tariff, in_use)
    return DayRules(day, prices, day_limits(day, open_energy_prices(day, prices, in_use), flow_m3h))


def open_energy_prices(
    day: OperatingDay, prices: dict[str, list[Prices]], in_use: TariffsInUse
) -> list[Decimal | None]:
    """Return each window's energy price on the first tariff in use, or None where every one in use is closed."""
    is_default_used = len(prices) == 1 or not in_use.names <= prices.keys()
    used_tariffs = [name for name in prices if name != DEFAULT_TARIFF or is_default_used]
    energy_prices = []
    for window in range(day.window_count):
        is_closed = all(prices[name][window].is_closed for name in used_tariffs)
        energy_prices.append(None if is_closed else prices[used_tariffs[0]][window].energy)
    return energy_prices


def sector_rules(district: District, rules: DayRules, sectors: QuerySet[Sector]) -> dict[int, SectorRules]:
    """Return the rules of these sectors, by id."""
    windows_of = cache(partial(allowed_windows, rules))  # most sectors share a tariff and hours
    rows = sectors.order_by("pk").values(
        "pk",
        "pump",
        "max_blocks",
        "allowed_hours",
        "suspended",
        "retired",
        "priority",
        "crop__allowed_hours",
        "property_id",
        "property__canal_id",
        "property__allowed_hours",
        "property__suspended",
        "property__retired",
        tariff_name=tariff_name_on(rules.day.date, "property__"),
    )
    rules_by_sector = {}
    for row in rows:
        tariff = row["tariff_name"]
        if tariff not in rules.prices:  # the property has none, or one that has lapsed
            tariff = DEFAULT_TARIFF
        allowed_hours = row["allowed_hours"], row["property__allowed_hours"], row["crop__allowed_hours"]
        rules_by_sector[row["pk"]] = SectorRules(
            property_id=row["property_id"],
            canal_id=row["property__canal_id"],
            tariff=tariff,
            pump=row["pump"].casefold(),
            allowed=windows_of(tariff, allowed_hours),
            max_blocks=row["max_blocks"] or district.max_blocks,
            is_off=row["suspended"] or row["retired"] or row["property__suspended"] or row["property__retired"],
            priority=row["priority"],
        )
    return rules_by_sector


def allowed_windows(rules: DayRules, tariff: str, allowed_hours: tuple[str | None, ...]) -> tuple[int, ...] | None:
    """Return the windows that the tariff and each of these hours allow in full, or None if that is all of them.

    A window with no flow is closed to the whole district, so the tariff's closing it is not counted here.
    """
    day = rules.day
    windows = []
    for window in range(day.window_count):
        if rules.limits.flows[window] and rules.prices[tariff][window].is_closed:
            continue
        if all(minutes_in(hours).issuperset(day.minutes(window)) for hours in allowed_hours if hours):
            windows.append(window)
    return None if len(windows) == day.window_count else tuple(windows)
