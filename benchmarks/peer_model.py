"""A problem file as a programme in zeros and ones, for a general solver.

In whole hours it is the linearised M2 with every rule. A timed pump's sectors are laid end to end and cut into slices
of one window, and each slice takes a window. So it pauses only at a window's edge, unlike in `auto`.
"""

import math
from collections import defaultdict
from collections.abc import Iterable
from itertools import accumulate, pairwise
from typing import Any, NamedTuple

Json = dict[str, Any]
Terms = list[tuple[int, float]]  # variables, each with its coefficient
HOUR = 60


class Row(NamedTuple):
    terms: Terms
    lower: float
    upper: float


class Piece(NamedTuple):
    """The minutes of a window in which one sector runs."""

    sector: Json
    on: int
    off: int


class PeerModel:
    def __init__(self, problem: Json) -> None:
        self.problem = problem
        self.width = problem.get("window_minutes", HOUR)
        self.windows = range(len(problem["flow_limit"]))
        self.canals = {canal["id"]: canal for canal in problem.get("canals", [])}
        self.costs: list[float] = []  # by variable
        self.rows: list[Row] = []
        self.placements: dict[int, tuple[int, list[Piece]]] = {}  # by variable: the window, and what runs in it
        self.loads: dict[tuple[str | None, int], Terms] = defaultdict(list)  # by canal and window

        by_pump = defaultdict(list)
        for sector in problem["sectors"]:
            by_pump[sector.get("pump") or (sector["id"],)].append(sector)
        rules = {pump["id"]: pump for pump in problem.get("pumps", [])}
        for pump, sectors in by_pump.items():
            if self.width == HOUR and not rules:
                self._add_hourly_pump(sectors)
            else:
                self._add_timed_pump(sectors, rules.get(pump, {}))
        for (canal, window), terms in self.loads.items():
            limits = self.canals[canal]["flow_limit"] if canal else problem["flow_limit"]
            self.rows.append(Row(terms, 0, limits[window]))

    def times(self, ones: Iterable[int]) -> dict[str, list[list[int]]]:
        """The plan's times, from the variables that are 1."""
        times: dict[str, list[list[int]]] = defaultdict(list)
        placed = (self.placements[variable] for variable in ones if variable in self.placements)
        for window, pieces in sorted(placed, key=lambda placement: placement[0]):
            for piece in pieces:
                blocks = times[piece.sector["id"]]
                on, off = window * self.width + piece.on, window * self.width + piece.off
                if blocks and blocks[-1][1] == on:
                    blocks[-1][1] = off
                else:
                    blocks.append([on, off])
        return times

    def _add_hourly_pump(self, sectors: list[Json]) -> None:
        running = defaultdict(list)
        for sector in sectors:
            run = self._place([Piece(sector, 0, HOUR)], self.windows, beginning=[])
            self._add_sum(run.values(), sector["hours"], sector["hours"])
            starts = [self._add_start(run, run, window, self._hour_cost(sector, window)) for window in run]
            self._add_sum(starts, 0, sector.get("max_blocks", len(starts)))
            for window, variable in run.items():
                running[window].append(variable)
        for variables in running.values():
            self._add_sum(variables, 0, 1)

    def _add_timed_pump(self, sectors: list[Json], rules: Json) -> None:
        slices = _slices(sectors, self.width)
        quiet_from, quiet_to = rules.get("quiet", (0, 0))
        starts = []
        restarts: dict[str, list[int]] = defaultdict(list)
        before: dict[int, int] = {}
        for number, pieces in enumerate(slices):
            resumes = number > 0 and slices[number - 1][-1].sector is pieces[0].sector
            beginning = pieces[1:] if resumes else pieces
            switches = [piece.on for piece in beginning] + [pieces[-1].off] * (number == len(slices) - 1)
            windows = [
                window
                for window in self.windows[number : len(self.windows) - len(slices) + number + 1]
                if not any(quiet_from < window * self.width + minute < quiet_to for minute in switches)
            ]
            run = self._place(pieces, windows, beginning=beginning)
            self._add_sum(run.values(), 1, 1)
            for window in run:
                start = self._add_start(run, before, window, resumes * self._hour_cost(pieces[0].sector, window))
                starts.append(start)
                restarts[pieces[0].sector["id"]] += [start] * resumes
                if quiet_from < window * self.width < quiet_to:
                    self._add_sum([start], 0, 0)
            for window, variable in before.items():
                if quiet_from < (window + 1) * self.width < quiet_to:  # it may not stop there
                    self.rows.append(Row([(variable, 1), *_negated(run, window + 1)], -1, 0))
            if before:
                order = [(run[window], window) for window in run] + [(before[window], -window) for window in before]
                self.rows.append(Row(list(order), 1, len(self.windows)))
            before = run
        self._add_sum(starts, 0, rules.get("max_starts", len(starts)))
        for sector in sectors:
            self._add_sum(restarts[sector["id"]], 0, sector.get("max_blocks", len(self.windows)) - 1)

    def _place(self, pieces: list[Piece], windows: Iterable[int], beginning: list[Piece]) -> dict[int, int]:
        """Return a variable for each window that the pieces may take. Those in `beginning` begin a block."""
        run = {}
        flows: dict[str | None, float] = defaultdict(float)
        for piece in pieces:
            for canal in self._path(piece.sector):
                flows[canal] = max(flows[canal], piece.sector["flow"])
        for window in windows:
            is_allowed = all(window in piece.sector.get("allowed", [window]) for piece in pieces)
            if not is_allowed or not self.problem["flow_limit"][window]:
                continue
            cost = sum(self._hour_cost(piece.sector, window) * (piece.off - piece.on) / HOUR for piece in pieces)
            run[window] = self._variable(cost + sum(self._hour_cost(piece.sector, window) for piece in beginning))
            self.placements[run[window]] = window, pieces
            for canal, flow in flows.items():
                self.loads[canal, window].append((run[window], flow))
        return run

    def _add_start(self, run: dict[int, int], before: dict[int, int], window: int, cost: float) -> int:
        """start ≥ run[window] − before[window − 1]"""
        start = self._variable(cost)
        self.rows.append(Row([(run[window], 1), (start, -1), *_negated(before, window - 1)], -2, 0))
        return start

    def _variable(self, cost: float) -> int:
        self.costs.append(cost)
        return len(self.costs) - 1

    def _add_sum(self, variables: Iterable[int], lower: int, upper: int) -> None:
        terms: Terms = [(variable, 1) for variable in variables]
        if lower or upper < len(terms):
            self.rows.append(Row(terms, lower, upper))

    def _hour_cost(self, sector: Json, window: int) -> float:
        energy = self.problem["tariffs"][sector["tariff"]] if sector.get("tariff") else self.problem["energy_price"]
        return float(self.problem["water_price"][window] * sector["flow"] + energy[window] * sector["power"])

    def _path(self, sector: Json) -> list[str | None]:
        path = [sector.get("canal")]
        while path[-1] is not None:
            path.append(self.canals[path[-1]]["parent"])
        return path


def _negated(run: dict[int, int], window: int) -> Terms:
    return [(run[window], -1)] if window in run else []


def _slices(sectors: list[Json], width: int) -> list[list[Piece]]:
    edges = list(accumulate((sector.get("minutes", HOUR * sector.get("hours", 0)) for sector in sectors), initial=0))
    slices: list[list[Piece]] = [[] for _ in range(math.ceil(edges[-1] / width))]
    for sector, (on, off) in zip(sectors, pairwise(edges), strict=True):
        for number in range(on // width, math.ceil(off / width)) if on < off else ():
            slices[number].append(Piece(sector, max(on - number * width, 0), min(off - number * width, width)))
    return slices
