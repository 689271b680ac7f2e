"""Bars and lines over a row of labels, laid out for templates/console/chart.html."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

from irrigation.formatting.figures import figure

LEFT, RIGHT, TOP, BOTTOM = 70, 990, 10, 190
MOST_LABELS = 16


class Series(NamedTuple):
    title: str
    style: str  # bar or second-bar, which are stacked; line or limit
    values: Sequence[float | None]


@dataclass(frozen=True)
class Chart:
    title: str
    labels: Sequence[str]
    series: Sequence[Series]

    def ticks(self) -> list[tuple[str, str]]:
        step, top = self._scale()
        return [(f"{self._y(step * place, top):.1f}", figure(step * place)) for place in range(round(top / step) + 1)]

    def marks(self) -> list[tuple[str, str]]:
        every = math.ceil(len(self.labels) / MOST_LABELS) or 1
        return [(f"{self._x(place + 0.5):.1f}", label) for place, label in enumerate(self.labels) if place % every == 0]

    def paths(self) -> list[tuple[str, str]]:
        top, base, found = self._scale()[1], [0.0] * len(self.labels), []
        for each in self.series:
            parts = []
            for place, value in enumerate(each.values):
                if value is None:
                    continue
                if each.style.endswith("bar"):
                    low, high = self._y(base[place], top), self._y(base[place] + value, top)
                    parts.append(
                        f"M{self._x(place + 0.15):.1f} {low:.1f}V{high:.1f}H{self._x(place + 0.85):.1f}V{low:.1f}Z"
                    )
                    base[place] += value
                elif each.style == "limit":
                    parts.append(f"M{self._x(place):.1f} {self._y(value, top):.1f}H{self._x(place + 1):.1f}")
                else:
                    parts.append(f"{'L' if parts else 'M'}{self._x(place + 0.5):.1f} {self._y(value, top):.1f}h0")
            found.append((each.style, "".join(parts)))
        return found

    def _scale(self) -> tuple[float, float]:
        """A round step, and the top of the axis."""
        stacks = zip(*(each.values for each in self.series if each.style.endswith("bar")), strict=True)
        values = [sum(filter(None, stack)) for stack in stacks] + [
            value for each in self.series for value in each.values
        ]
        most = max(filter(None, values), default=1)
        power = 10.0 ** math.floor(math.log10(most / 4))
        step = next(power * each for each in (1, 2, 5, 10) if power * each * 5 >= most)
        return step, step * math.ceil(most / step)

    def _x(self, place: float) -> float:
        """A few labels stand in the middle, no wider than a week's."""
        places = max(len(self.labels), 7)
        return LEFT + (RIGHT - LEFT) * (place + (places - len(self.labels)) / 2) / places

    def _y(self, value: float, top: float) -> float:
        return BOTTOM - (BOTTOM - TOP) * value / top
