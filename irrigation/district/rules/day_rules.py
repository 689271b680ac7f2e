"""All that the district's records say of one day, and of each sector on it."""

from decimal import Decimal
from functools import cache
from typing import NamedTuple

from django.db.models import QuerySet

from irrigation.district.models import District, Property, Sector, Tariff
from irrigation.district.operating_day import OperatingDay
from irrigation.district.rules.limits import Limits, day_limits
from irrigation.district.rules.prices import DEFAULT, Prices, day_prices
from irrigation.spreadsheets.clock_ranges import minutes_in


class DayRules(NamedTuple):
    day: OperatingDay
    prices: dict[str, list[Prices]]  # by tariff
    limits: Limits


class SectorRules(NamedTuple):
    property_id: int
    canal_id: int | None
    tariff: str
    pump: str  # without case; empty for a pump of its own
    allowed: tuple[int, ...] | None  # None for every window that is open to the district
    max_blocks: int | None
    is_off: bool  # suspended or retired


def day_rules(
    district: District, day: OperatingDay, flow_m3h: Decimal | None = None, tariff: Tariff | None = None
) -> DayRules:
    """Raises RefusalError if the day has no outorga or tariff. The last two arguments are for asking what if."""
    prices = day_prices(district, day, tariff)
    on_the_default = Property.objects.filter(retired=False).exclude(tariff__name__in=list(prices))
    is_default_used = len(prices) == 1 or on_the_default.exists()
    used = [windows for name, windows in prices.items() if name != DEFAULT or is_default_used]
    open_prices = [
        None if all(own[window].is_closed for own in used) else used[0][window].energy
        for window in range(day.window_count)
    ]
    return DayRules(day, prices, day_limits(day, open_prices, flow_m3h))


def sector_rules(district: District, rules: DayRules, sectors: QuerySet[Sector]) -> dict[int, SectorRules]:
    """By id. A window is allowed if all of it is, by the sector, its lot, its crop and its tariff."""
    day, is_open = rules.day, [window for window, flow in enumerate(rules.limits.flows) if flow]

    @cache
    def allowed(tariff: str, *hours: str | None) -> tuple[int, ...] | None:
        windows = tuple(
            window
            for window in range(day.window_count)
            if window not in is_open or not rules.prices[tariff][window].is_closed
            if all(minutes_in(each).issuperset(day.minutes(window)) for each in hours if each)
        )
        return None if len(windows) == day.window_count else windows

    rows = sectors.order_by("pk").values_list(
        *("pk", "property_id", "property__canal_id", "property__tariff__name", "pump", "max_blocks"),
        *("allowed_hours", "property__allowed_hours", "crop__allowed_hours"),
        *("suspended", "retired", "property__suspended", "property__retired"),
    )
    found = {}
    for pk, lot, canal, tariff, pump, blocks, *rest in rows:
        tariff = tariff if tariff in rules.prices else DEFAULT  # it has none, or one that has lapsed
        own = allowed(tariff, *rest[:3]), blocks or district.max_blocks, any(rest[3:])
        found[pk] = SectorRules(lot, canal, tariff, pump.casefold(), *own)
    return found
