"""The named fields of what schedules and runs keep as JSON.

`Shortage`, `Cause` and `ProgressPoint` are stored, and given by the API, as lists in the order of their fields.
"""

from typing import NamedTuple, TypedDict


class Shortage(NamedTuple):
    """The hours of a day that went unserved for one cause."""

    rule: str
    canal_name: str | None
    hours: int
    sector_count: int


class Cause(NamedTuple):
    """The hours of one sector that went unserved for one cause."""

    rule: str
    canal_name: str | None
    hours: int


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
    """A restriction as it held on a planned day."""

    kind: str
    amount: float | None
    reason: str
    canal_name: str
    canal_ids: list[int] | None  # its canal and that canal's branches; None for the whole district
    windows: list[int]


class WhatIfFindings(TypedDict):
    """The totals of a plan that was made only to be compared."""

    cost: float
    volume_m3: float
    hours: float
    cheap_hours: float
    unserved_hours: float
    flows: list[float]
    flow_limits: list[float]
