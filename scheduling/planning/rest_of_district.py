"""What the other properties draw, for a plan that holds only a few."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import NamedTuple

from scheduling.solver import Problem
from scheduling.solver.usage import FLOW_DIGITS, Loads


class RestOfDistrict(NamedTuple):
    flows: Mapping[str | None, Sequence[float]]  # by canal, with None for the outorga; a value a window
    volume_m3: float

    def add_to(self, loads: Loads) -> None:
        for name, flows in self.flows.items():
            loads.load[name] = [own + rest for own, rest in zip(loads.load[name], flows, strict=True)]
        loads.volume += self.volume_m3

    def room_left(self, problem: Problem, begun: int) -> Problem:
        """For the checker: the limits less what the rest draws, except in the windows that can no longer change."""

        def room(name: str | None, limits: Sequence[float]) -> list[float]:
            ahead = zip(limits[begun:], self.flows[name][begun:], strict=True)
            return [*limits[:begun], *(max(round(limit - rest, FLOW_DIGITS), 0) for limit, rest in ahead)]

        return replace(
            problem,
            flow_limit=room(None, problem.flow_limit),
            canals=[replace(canal, flow_limit=room(canal.id, canal.flow_limit)) for canal in problem.canals],
            volume_limit=None if problem.volume_limit is None else max(problem.volume_limit - self.volume_m3, 0),
        )
