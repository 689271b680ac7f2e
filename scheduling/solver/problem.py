"""A day to be planned, and what makes one well formed. Flows are m³/h, power kW; sequences hold a value a window."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property

from scheduling.solver.times import HOUR, hours_rounded_up

MAX_SECTORS = 200_000
MAX_CANALS = 2_000
MAX_TARIFF_CHOICES = 100
MAX_WINDOWS = 50  # the half hours of a day on which the clocks go back
WINDOW_MINUTES = (HOUR, 30)
MAX_QUIET_MINUTE = 3 * 24 * HOUR  # either way from the start of the day
# With these two, a day's volume in the search's integer units fits in 64 bits.
MAX_SECTOR_FLOW = 10**6
MAX_LIMIT = 10**15
MAX_POWER = 10**6
MAX_PRICE = 10**6
MAX_WEIGHT = 1000
MAX_ARREARS = 10
MAX_SHOWN = 60  # the characters of a faulty value that a message repeats


class ProblemError(ValueError):
    """A malformed problem. The message begins with the field at fault."""


@dataclass(frozen=True, slots=True)
class Sector:
    id: str
    property: str
    flow: float
    power: float
    hours: int = 0  # where `minutes` is given, that rounded up
    tariff: str | None = None
    canal: str | None = None
    pump: str | None = None
    allowed: Sequence[int] | None = None
    max_blocks: int | None = None
    minutes: int | None = None
    priority: bool = False  # served before the others in a shortage
    arrears: float = 0  # in days of its water: how much more than others it was cut on earlier days

    def __post_init__(self) -> None:
        if self.minutes and not self.hours and isinstance(self.minutes, int):
            object.__setattr__(self, "hours", hours_rounded_up(self.minutes))

    def asked_minutes(self) -> int:
        return HOUR * self.hours if self.minutes is None else self.minutes


@dataclass(frozen=True, slots=True)
class Pump:
    """Rules for the sectors that name it. Nothing is switched strictly between the two minutes of a quiet stretch."""

    id: str
    in_order: bool = False  # each sector is finished before the next of the problem's begins
    max_starts: int | None = None
    quiet: Sequence[int] | None = None
    quiet_again: Sequence[int] | None = None  # where the day begins in the quiet hours, and so ends in them too

    def quiet_stretches(self) -> list[Sequence[int]]:
        return [stretch for stretch in (self.quiet, self.quiet_again) if stretch]

    def is_quiet_at(self, minute: int) -> bool:
        return any(first < minute < last for first, last in self.quiet_stretches())

    def has_rules(self) -> bool:
        return bool(self.in_order or self.max_starts or self.quiet_stretches())


@dataclass(frozen=True, slots=True)
class Canal:
    id: str
    parent: str | None
    flow_limit: Sequence[float]


@dataclass(frozen=True)
class Problem:
    """Validated when it is made, so that nothing downstream has to doubt it."""

    energy_price: Sequence[float]
    water_price: Sequence[float]
    flow_limit: Sequence[float]
    sectors: Sequence[Sector]
    volume_limit: float | None = None
    tariffs: Mapping[str, Sequence[float]] = field(default_factory=dict)
    canals: Sequence[Canal] = ()
    weights: Mapping[str, float] = field(default_factory=dict)  # by property: how much its price differences count
    window_minutes: int = HOUR
    pumps: Sequence[Pump] = ()
    tariff_choices: Sequence[str] = ()  # a property may take one of these tariffs for all its sectors
    # Where the problem is the rest of a day: by sector, what ran before it, on top of what the sector asks.
    minutes_had: Mapping[str, int] = field(default_factory=dict, metadata={"is_in_the_file": False})

    @property
    def window_count(self) -> int:
        return len(self.flow_limit)

    @property
    def day_minutes(self) -> int:
        return self.window_count * self.window_minutes

    @cached_property
    def is_in_whole_hours(self) -> bool:
        return self.window_minutes == HOUR and not any(sector.asked_minutes() % HOUR for sector in self.sectors)

    @property
    def step_minutes(self) -> int:
        """Every time of a plan is a multiple of this."""
        return HOUR if self.is_in_whole_hours else 1

    @cached_property
    def is_timed(self) -> bool:
        """Whether it is planned pump by pump, in minutes. Otherwise it is planned sector by sector, in windows."""
        return not self.is_in_whole_hours or any(pump.has_rules() for pump in self.pumps)

    def hour_costs(self, sector: Sector) -> list[float]:
        """Return what an hour of the sector costs in each window. The checker works these out for itself."""
        energy = self.energy_price if sector.tariff is None else self.tariffs[sector.tariff]
        return [sector.power * kwh + sector.flow * m3 for kwh, m3 in zip(energy, self.water_price, strict=True)]

    def with_tariffs(self, chosen: Mapping[str, str]) -> "Problem":
        """With these properties on these tariffs, and nothing left to choose."""
        sectors = [
            replace(sector, tariff=chosen[sector.property]) if sector.property in chosen else sector
            for sector in self.sectors
        ]
        return replace(self, sectors=sectors, tariff_choices=())

    def sectors_by_property(self) -> dict[str, list[Sector]]:
        by_property: dict[str, list[Sector]] = {}
        for sector in self.sectors:
            by_property.setdefault(sector.property, []).append(sector)
        return by_property

    def unserved_hours(self, windows: Mapping[str, Sequence[int]]) -> dict[str, int]:
        """Return the hours that these windows leave unserved, for the sectors that have any."""
        lacking = {sector.id: sector.hours - len(windows[sector.id]) for sector in self.sectors}
        return {sector_id: hours for sector_id, hours in lacking.items() if hours}

    def __post_init__(self) -> None:
        _validate_day(self)
        canals = _validate_canals(self)
        _validate_sectors(self, canals)
        _validate_pumps(self.pumps)
        _validate_tariff_choices(self)


def _validate_tariff_choices(problem: Problem) -> None:
    names = _require_list("tariff_choices", problem.tariff_choices)
    if len(names) > MAX_TARIFF_CHOICES:
        raise ProblemError(f"tariff_choices: {len(names):,} are more than the limit of {MAX_TARIFF_CHOICES}")
    for index, name in enumerate(names):
        if _require_text(f"tariff_choices[{index}]", name) not in problem.tariffs:
            raise ProblemError(f"tariff_choices[{index}]: unknown tariff {_shown(name)}")
        if name in names[:index]:
            raise ProblemError(f"tariff_choices[{index}]: {_shown(name)} is repeated")


def _validate_sectors(problem: Problem, canals: set[str]) -> None:
    if len(problem.sectors) > MAX_SECTORS:
        raise ProblemError(f"sectors: {len(problem.sectors):,} are more than the limit of {MAX_SECTORS:,}")
    seen: set[str] = set()
    for index, sector in enumerate(problem.sectors):
        try:
            _validate_sector(sector, problem, canals)
            if sector.id in seen:
                raise ProblemError(f"id: {_shown(sector.id)} is repeated")
        except ProblemError as error:
            raise ProblemError(f"sectors[{index}].{error}") from None
        seen.add(sector.id)


def _validate_pumps(pumps: Sequence[Pump]) -> None:
    seen: set[str] = set()
    for index, pump in enumerate(pumps):
        if _require_text(f"pumps[{index}].id", pump.id) in seen:
            raise ProblemError(f"pumps[{index}].id: {_shown(pump.id)} is repeated")
        seen.add(pump.id)
        if not isinstance(pump.in_order, bool):
            raise ProblemError(f"pumps[{index}].in_order: must be true or false, not {_shown(pump.in_order)}")
        if pump.max_starts is not None:
            _require_whole(f"pumps[{index}].max_starts", pump.max_starts, 1)
        for name in ("quiet", "quiet_again"):
            if getattr(pump, name) is not None:
                _require_stretch(f"pumps[{index}].{name}", getattr(pump, name))


def _require_stretch(name: str, value: object) -> None:
    minutes = [_require_whole(name, minute, -MAX_QUIET_MINUTE) for minute in _require_list(name, value)]
    if len(minutes) != 2 or not minutes[0] <= minutes[1] <= MAX_QUIET_MINUTE:
        raise ProblemError(
            f"{name}: must be [from, to] in minutes from the start of the day, the earlier first, not {_shown(value)}"
        )


def _validate_day(problem: Problem) -> None:
    if _require_whole("window_minutes", problem.window_minutes, 1) not in WINDOW_MINUTES:
        raise ProblemError(f"window_minutes: must be 60 or 30, not {_shown(problem.window_minutes)}")
    lists = {name: getattr(problem, name) for name in ("flow_limit", "energy_price", "water_price")}
    lengths = [len(_require_list(name, values)) for name, values in lists.items()]
    windows = max(lengths, key=lengths.count)  # the list that disagrees with the other two is the one to name
    if not 1 <= windows <= MAX_WINDOWS:
        raise ProblemError(f"flow_limit: a day has 1 to {MAX_WINDOWS} windows, not {windows}")
    for name, values in lists.items():
        _require_series(name, values, windows, MAX_LIMIT if name == "flow_limit" else MAX_PRICE)
    if problem.volume_limit is not None:
        _require_number("volume_limit", problem.volume_limit, MAX_LIMIT)
    if not isinstance(problem.tariffs, Mapping):
        raise ProblemError("tariffs: must map each name to its energy prices")
    for name, prices in problem.tariffs.items():
        _require_series(f"tariffs[{_shown(name)}]", prices, windows, MAX_PRICE)
    if not isinstance(problem.weights, Mapping):
        raise ProblemError("weights: must map each property to its weight")
    for name, weight in problem.weights.items():
        _require_number(f"weights[{_shown(name)}]", weight, MAX_WEIGHT)


def _validate_canals(problem: Problem) -> set[str]:
    if len(problem.canals) > MAX_CANALS:
        raise ProblemError(f"canals: {len(problem.canals):,} are more than the limit of {MAX_CANALS:,}")
    parents: dict[str, str | None] = {}
    for index, canal in enumerate(problem.canals):
        _require_text(f"canals[{index}].id", canal.id)
        if canal.id in parents:
            raise ProblemError(f"canals[{index}].id: {_shown(canal.id)} is repeated")
        _require_series(f"canals[{index}].flow_limit", canal.flow_limit, problem.window_count, MAX_LIMIT)
        parents[canal.id] = canal.parent
    for index, canal in enumerate(problem.canals):
        if canal.parent is not None and _require_text(f"canals[{index}].parent", canal.parent) not in parents:
            raise ProblemError(f"canals[{index}].parent: unknown canal {_shown(canal.parent)}")
    for index, canal in enumerate(problem.canals):
        above = canal.parent
        passed = {canal.id}
        while above is not None:
            if above in passed:
                raise ProblemError(f"canals[{index}].parent: the canals form a loop through {_shown(above)}")
            passed.add(above)
            above = parents[above]
    return set(parents)


def _validate_sector(sector: Sector, problem: Problem, canals: set[str]) -> None:
    windows = problem.window_count
    _require_text("id", sector.id)
    _require_text("property", sector.property)
    _require_number("flow", sector.flow, MAX_SECTOR_FLOW)
    _require_number("power", sector.power, MAX_POWER)
    _validate_duration(sector, problem)
    if sector.tariff is not None and _require_text("tariff", sector.tariff) not in problem.tariffs:
        raise ProblemError(f"tariff: unknown tariff {_shown(sector.tariff)}")
    if sector.canal is not None and _require_text("canal", sector.canal) not in canals:
        raise ProblemError(f"canal: unknown canal {_shown(sector.canal)}")
    if sector.pump is not None:
        _require_text("pump", sector.pump)
    if not isinstance(sector.priority, bool):
        raise ProblemError(f"priority: must be true or false, not {_shown(sector.priority)}")
    _require_number("arrears", sector.arrears, MAX_ARREARS, least=-MAX_ARREARS)
    if sector.max_blocks is not None:
        _require_whole("max_blocks", sector.max_blocks, 1)
    if sector.allowed is not None:
        for window in _require_list("allowed", sector.allowed):
            if _require_whole("allowed", window, 0) >= windows:
                raise ProblemError(f"allowed: there is no window {_shown(window)}; they count from 0 to {windows - 1}")


def _validate_duration(sector: Sector, problem: Problem) -> None:
    if sector.minutes is None:
        if _require_whole("hours", sector.hours, 0) * HOUR > problem.day_minutes:
            raise ProblemError(f"hours: {_shown(sector.hours)} is more than the day's {problem.window_count} windows")
    elif _require_whole("minutes", sector.minutes, 0) > problem.day_minutes:
        raise ProblemError(f"minutes: {_shown(sector.minutes)} is more than the day's {problem.day_minutes}")
    elif sector.hours != hours_rounded_up(sector.minutes):
        raise ProblemError(f"hours: {_shown(sector.hours)} disagrees with {sector.minutes} minutes; give only one")


def _require_series(name: str, values: object, windows: int, most: int) -> None:
    listed = _require_list(name, values)
    if len(listed) != windows:
        raise ProblemError(f"{name}: has {len(listed)} values for {windows} windows")
    for index, value in enumerate(listed):
        _require_number(f"{name}[{index}]", value, most)


def _require_list(name: str, value: object) -> Sequence[object]:
    if not isinstance(value, (list, tuple, range)):
        raise ProblemError(f"{name}: must be a list, not {_shown(value)}")
    return value


def _require_number(name: str, value: object, most: int, least: int = 0) -> None:
    if isinstance(value, bool) or not isinstance(value, (int, float)) or not least <= value <= most:
        raise ProblemError(f"{name}: must be a number from {least} to {most:,}, not {_shown(value)}")


def _require_whole(name: str, value: object, least: int) -> int:
    if isinstance(value, bool) or not isinstance(value, int) or value < least:
        raise ProblemError(f"{name}: must be a whole number from {least} up, not {_shown(value)}")
    return value


def _require_text(name: str, value: object) -> str:
    if not isinstance(value, str) or not value:
        raise ProblemError(f"{name}: must be a text that is not empty, not {_shown(value)}")
    return value


def _shown(value: object) -> str:
    shown = repr(value)
    return shown if len(shown) <= MAX_SHOWN else shown[: MAX_SHOWN - 1] + "…"
