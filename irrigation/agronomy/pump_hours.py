"""Cut computed hours to those that each sector and its pump can run. The balance asks for the rest tomorrow."""

import datetime as dt
from collections import defaultdict
from collections.abc import Collection, Hashable

from irrigation.agronomy.root_zone import SHORTEST_RUN_MINUTES
from irrigation.district.day_demand import DemandValues
from irrigation.district.models import District, Sector
from irrigation.district.operating_day import operating_day
from irrigation.district.rules.day_rules import day_rules, sector_rules

WindowsBySector = dict[int, set[int]]


def capped_demand(
    district: District, date: dt.date, computed: dict[int, DemandValues], fixed: dict[int, DemandValues]
) -> dict[int, DemandValues]:
    """Cut the computed demand to the windows that each sector may use, and that `fixed` demand leaves its pump."""
    step = district.step_minutes
    steps_a_window = district.window_minutes // step
    minutes = dict.fromkeys(computed, 0)
    for windows_by_sector in _usable_windows_by_pump(district, date, computed.keys() | fixed.keys()):
        free_steps = len(set().union(*windows_by_sector.values())) * steps_a_window
        wanted = {}
        for sector_id, windows in windows_by_sector.items():
            if sector_id in computed:
                wanted[sector_id] = min(computed[sector_id].minutes // step, len(windows) * steps_a_window)
            else:
                free_steps -= district.planned_minutes(fixed[sector_id].minutes) // step
        for sector_id, steps in zip(wanted, cut_in_proportion(list(wanted.values()), free_steps), strict=True):
            minutes[sector_id] = steps * step if steps * step >= SHORTEST_RUN_MINUTES else 0
    return {sector_id: asked._replace(minutes=minutes[sector_id]) for sector_id, asked in computed.items()}


def cut_in_proportion(wanted: list[int], most: int) -> list[int]:
    """Cut one pump's hours or minutes to `most`, so that no sector keeps a larger part than it must."""
    most = max(most, 0)
    total = sum(wanted)
    if total <= most:
        return list(wanted)
    kept = [length * most // total for length in wanted]

    def part_with_one_more(place: int) -> tuple[float, int, int]:
        return (kept[place] + 1) / wanted[place], kept[place], -place

    asking = [place for place, length in enumerate(wanted) if length]
    while sum(kept) < most:
        kept[min(asking, key=part_with_one_more)] += 1
    return kept


def _usable_windows_by_pump(district: District, date: dt.date, sector_ids: Collection[int]) -> list[WindowsBySector]:
    """Return, for each pump, the windows that its sectors may use. A sector that names no pump has one to itself."""
    rules_of_day = day_rules(district, operating_day(district, date))
    open_windows = {window for window, flow in enumerate(rules_of_day.limits.flows) if flow}
    pumps: dict[Hashable, WindowsBySector] = defaultdict(dict)
    for sector_id, rules in sector_rules(district, rules_of_day, Sector.objects.all()).items():
        if rules.is_off or sector_id not in sector_ids:
            continue
        pump = (rules.property_id, rules.pump) if rules.pump else sector_id
        pumps[pump][sector_id] = open_windows if rules.allowed is None else open_windows.intersection(rules.allowed)
    return list(pumps.values())
