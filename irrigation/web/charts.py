"""Bars and lines over a row of labels, laid out for templates/console/chart.html."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

from irrigation.formatting.figures import figure

# The edges of the plot, in the units of the template's viewBox.
LEFT = 70
RIGHT = 990
TOP = 10
BOTTOM = 190

# Each label has a slot along the horizontal axis.
FEWEST_SLOTS = 7
MOST_LABELS = 16
BAR_STARTS = 0.15  # as shares of a slot
SLOT_MIDDLE = 0.5
BAR_ENDS = 0.85

MOST_STEPS = 5  # on the vertical axis
ROUND_MULTIPLES = (1, 2, 5, 10)


class Series(NamedTuple):
    title: str
    style: str  # bar, second-bar or pale-bar, which are stacked; line or limit
    values: Sequence[float | None]

    @property
    def is_bar(self) -> bool:
        return self.style.endswith("bar")

    def points(self) -> list[tuple[int, float]]:
        """Return the slot and the value of each value that is known."""
        return [(slot, value) for slot, value in enumerate(self.values) if value is not None]


class AxisLabel(NamedTuple):
    position: str  # already text, because a template would write a number with a decimal comma
    text: str


class SvgPath(NamedTuple):
    style: str
    commands: str


class Scale(NamedTuple):
    step: float
    top: float


@dataclass(frozen=True)
class Chart:
    title: str
    labels: Sequence[str]
    series: Sequence[Series]

    def ticks(self) -> list[AxisLabel]:
        """Return the labels of the vertical axis."""
        step_count = round(self._scale.top / self._scale.step)
        values = [self._scale.step * index for index in range(step_count + 1)]
        return [AxisLabel(self._y(value), figure(value)) for value in values]

    def marks(self) -> list[AxisLabel]:
        """Return as many labels of the horizontal axis as fit."""
        stride = math.ceil(len(self.labels) / MOST_LABELS) or 1
        slots = range(0, len(self.labels), stride)
        return [AxisLabel(self._x(slot + SLOT_MIDDLE), self.labels[slot]) for slot in slots]

    def paths(self) -> list[SvgPath]:
        paths = []
        stack_heights = [0.0] * len(self.labels)
        for series in self.series:
            if series.is_bar:
                commands = self._bar_commands(series, stack_heights)
                for slot, value in series.points():
                    stack_heights[slot] += value
            elif series.style == "limit":
                commands = self._limit_commands(series)
            else:
                commands = self._line_commands(series)
            paths.append(SvgPath(series.style, commands))
        return paths

    def _bar_commands(self, series: Series, stack_heights: Sequence[float]) -> str:
        bars = []
        for slot, value in series.points():
            left = self._x(slot + BAR_STARTS)
            right = self._x(slot + BAR_ENDS)
            bottom = self._y(stack_heights[slot])
            top = self._y(stack_heights[slot] + value)
            bars.append(f"M{left} {bottom}V{top}H{right}V{bottom}Z")
        return "".join(bars)

    def _limit_commands(self, series: Series) -> str:
        return "".join(f"M{self._x(slot)} {self._y(value)}H{self._x(slot + 1)}" for slot, value in series.points())

    def _line_commands(self, series: Series) -> str:
        """`h0` is a stroke of no length, which makes a lone point show."""
        points = [f"{self._x(slot + SLOT_MIDDLE)} {self._y(value)}h0" for slot, value in series.points()]
        return "M" + "L".join(points) if points else ""

    @cached_property
    def _scale(self) -> Scale:
        """The vertical axis rises in round steps to the first one that holds every value."""
        highest = self._highest_value()
        power_of_ten = 10.0 ** math.floor(math.log10(highest / (MOST_STEPS - 1)))
        round_steps = [power_of_ten * multiple for multiple in ROUND_MULTIPLES]
        step = next(step for step in round_steps if step * MOST_STEPS >= highest)
        return Scale(step, top=step * math.ceil(highest / step))

    def _highest_value(self) -> float:
        """Return the highest value or stack of bars, or 1 if there is nothing but blanks and zeros."""
        bar_values = [series.values for series in self.series if series.is_bar]
        heights = [sum(filter(None, stack)) for stack in zip(*bar_values, strict=True)]
        for series in self.series:
            heights.extend(filter(None, series.values))
        return max(filter(None, heights), default=1)

    def _x(self, slot: float) -> str:
        """A few labels stand in the middle, no wider than a week's."""
        slot_count = max(len(self.labels), FEWEST_SLOTS)
        empty_slots_at_left = (slot_count - len(self.labels)) / 2
        x = LEFT + (RIGHT - LEFT) * (slot + empty_slots_at_left) / slot_count
        return f"{x:.1f}"

    def _y(self, value: float) -> str:
        y = BOTTOM - (BOTTOM - TOP) * value / self._scale.top
        return f"{y:.1f}"
