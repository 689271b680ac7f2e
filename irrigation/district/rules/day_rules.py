"""All that the district's records say of one day, and of each sector on it."""

from collections.abc import Collection
from decimal import Decimal
from functools import cache, partial
from typing import NamedTuple

from django.db.models import BooleanField, ExpressionWrapper, Q, QuerySet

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
    is_off = Q(suspended=True) | Q(retired=True) | Q(property__suspended=True) | Q(property__retired=True)
    # Tuples, since a move waits for the rules of every sector.
    rows = sectors.order_by("pk").values_list(
        "pk",
        "property_id",
        "property__canal_id",
        tariff_name_on(rules.day.date, "property__"),
        "pump",
        "max_blocks",
        ExpressionWrapper(is_off, BooleanField()),
        "priority",
        *("allowed_hours", "property__allowed_hours", "crop__allowed_hours"),
    )
    rules_by_sector = {}
    for pk, property_id, canal_id, tariff_name, pump, max_blocks, off, priority, *allowed_hours in rows:
        # The property may have no tariff, or one that has lapsed.
        tariff = tariff_name if tariff_name in rules.prices else DEFAULT_TARIFF
        allowed = windows_of(tariff, tuple(allowed_hours))
        rules_by_sector[pk] = SectorRules(
            property_id, canal_id, tariff, pump.casefold(), allowed, max_blocks or district.max_blocks, off, priority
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
