"""Where a stored schedule put each sector."""

from collections.abc import Collection, Iterable, Mapping, Sequence
from typing import NamedTuple

from django.db.models import Case, When

from irrigation.district.day_demand import StoredDemand
from scheduling.models import Schedule
from scheduling.models.stored_lists import over_quota_minutes, stored_times
from scheduling.solver.times import Block, before, minutes_of
from scheduling.solver.window_masks import windows_in


class Placement(NamedTuple):
    demand: StoredDemand
    mask: int  # the windows that its blocks touch
    blocks: Sequence[Block]
    pump_name: str | None  # None in an order of the first release, which does not say
    is_pinned: bool
    over_quota_minutes: int  # asked for, besides those of `demand`

    def stopped_at(self, window: int, window_minutes: int) -> "Placement":
        """With only what it had before this window, and asking for no more."""
        blocks = before(self.blocks, window * window_minutes)
        demand = self.demand._replace(minutes=minutes_of(blocks))
        return self._replace(
            demand=demand, mask=self.mask % (1 << window), blocks=blocks, is_pinned=False, over_quota_minutes=0
        )


Placements = Mapping[int, Placement]  # by sector id


class Past(NamedTuple):
    """The windows that can no longer be given, and what the current version, if there is one, had in them."""

    begun: int = 0
    issued: Placements = {}
    flow_limits: Sequence[float] = ()

    def started_sectors(self) -> dict[int, Placement]:
        return {pk: placement for pk, placement in self.issued.items() if placement.mask % (1 << self.begun)}

    def drawn_windows(self) -> set[int]:
        return {window for window in windows_of_any(self.issued.values()) if window < self.begun}

    def closed_windows(self) -> set[int]:
        return {window for window in range(self.begun) if not (self.flow_limits and self.flow_limits[window])}


NOTHING_BEGUN = Past()


def placements_of(schedule: Schedule, property_ids: Collection[int] | None = None) -> dict[int, Placement]:
    """Of these properties, or of all, under the names that the register has now."""
    lines = schedule.lines.order_by("order__number", "pk")
    if property_ids is not None:
        lines = lines.filter(order__property__in=property_ids)
    names = ("sector_id", "sector__property_id", "sector__property__name", "sector__name", "flow_m3h", "power_kw")
    pump = Case(When(order__routine__isnull=False, then="pump_name"))
    rows = lines.values_list(*names, "windows", "exact_times", "unserved_minutes", pump, "is_pinned", "causes")
    placements = {}
    for *sector, mask, exact_times, unserved_minutes, pump_name, is_pinned, causes in rows:
        blocks = stored_times(mask, exact_times)
        demand = StoredDemand._make((*sector, minutes_of(blocks) + unserved_minutes))
        placements[demand.sector_id] = Placement(demand, mask, blocks, pump_name, is_pinned, over_quota_minutes(causes))
    return placements


def windows_of_any(placements: Iterable[Placement]) -> set[int]:
    masks = {placement.mask for placement in placements}
    return {window for mask in masks for window in windows_in(mask)}
