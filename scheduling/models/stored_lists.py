"""The named fields of what schedules and runs keep as JSON.

`Shortage`, `Cause` and `ProgressPoint` are stored, and given by the API, as lists in the order of their fields.
"""

from collections.abc import Sequence
from typing import Any, Final, NamedTuple, NotRequired, TypedDict

from irrigation.district.models.events import CALL_OFFS, CLOSURES
from scheduling.solver.times import HOUR, Block, blocks_of_hours

QUOTA: Final = "quota"  # the one cause whose time is not counted as unserved


def stored_times(windows: int, exact_times: list[list[int]] | None) -> Sequence[Block]:
    """An order line's blocks, from its two columns."""
    return blocks_of_hours(windows) if exact_times is None else [Block(*block) for block in exact_times]


class Shortage(NamedTuple):
    """The hours of a day that went unserved for one cause."""

    rule: str
    canal_name: str | None
    hours: int  # rounded up
    sector_count: int
    minutes: int

    @classmethod
    def read(cls, values: list[Any]) -> "Shortage":
        """The first release stored no minutes."""
        rule, canal_name, hours, sector_count, *minutes = values
        return cls(rule, canal_name, hours, sector_count, minutes[0] if minutes else hours * HOUR)


class Cause(NamedTuple):
    """The hours of one sector that went unserved for one cause."""

    rule: str
    canal_name: str | None
    hours: int  # rounded up
    minutes: int

    @classmethod
    def read(cls, values: list[Any]) -> "Cause":
        """Whole hours are stored without their minutes."""
        rule, canal_name, hours, *minutes = values
        return cls(rule, canal_name, hours, minutes[0] if minutes else hours * HOUR)

    def stored(self) -> list[Any]:
        return list(self) if self.minutes % HOUR else [self.rule, self.canal_name, self.hours]


def over_quota_minutes(causes: list[list[Any]] | None) -> int:
    """Of an order line, from its column."""
    return sum(cause.minutes for cause in map(Cause.read, causes or ()) if cause.rule == QUOTA)


class ProgressPoint(NamedTuple):
    seconds: float
    objective: float | None
    lower_bound: float | None


class StoredCanal(NamedTuple):
    """A canal on a planned day, with a value a window."""

    id: int
    name: str
    parent: int | None
    flows: list[float]
    limits: list[float | None]  # None where it has no capacity of its own


class StoredRestriction(NamedTuple):
    """A restriction or an event as it held on a planned day."""

    kind: str
    amount: float | None
    reason: str
    canal_name: str
    canal_ids: list[int] | None  # its canal and that canal's branches; None for the whole district
    windows: list[int]
    # Of an event alone:
    event_id: int | None = None
    property_id: int | None = None
    subject: str = ""  # the name of that property, and of its pump or sector
    last_day: str = ""  # in ISO form
    called_off_m3: float = 0

    @property
    def limits_the_water(self) -> bool:
        """A call-off or a sale does not."""
        return self.event_id is None or self.kind in CLOSURES

    @property
    def interrupts_the_day(self) -> bool:
        """Whether it called water off once the day had begun."""
        return self.kind in CALL_OFFS and 0 not in self.windows

    def holds_for(self, canal_id: int | None, property_id: int | None) -> bool:
        is_on_its_canals = self.canal_ids is None or canal_id in self.canal_ids
        return is_on_its_canals and self.property_id in (None, property_id)


class WhatIfFindings(TypedDict):
    """The totals of a plan that was made only to be compared."""

    cost: float
    volume_m3: float
    hours: float  # these three are exact
    cheap_hours: float
    unserved_hours: float
    flows: list[float]
    flow_limits: list[float]
    visits: NotRequired[int]
    lots_woken: NotRequired[int]
