"""What each sector of a service order gets, in words. It is shown after the things to do."""

from typing import NamedTuple

from irrigation.district.operating_day import OperatingDay
from irrigation.formatting.durations import duration
from irrigation.formatting.figures import figure, short_figure
from scheduling.models import OrderLine
from scheduling.orders.notes import line_notes
from scheduling.orders.times import clock_time


class SectorSummary(NamedTuple):
    name: str
    periods: str  # such as `21:30–23:05, 04:00–04:20`
    amounts: str  # such as `1 h 55 · 19.2 m³ · 4.5 mm`
    notes: str


def sector_summary(day: OperatingDay, line: OrderLine) -> SectorSummary:
    """A sector with no water has only its name and its notes."""
    return SectorSummary(
        name=line.sector_name,
        periods=", ".join(f"{clock_time(day, on)}–{clock_time(day, off)}" for on, off in line.times),
        amounts=line_amounts(line),
        notes=" ".join(line_notes(line)),
    )


def line_amounts(line: OrderLine) -> str:
    if not line.minutes:
        return ""
    amounts = [duration(line.minutes), f"{short_figure(line.volume_m3)} m³"]
    if line.depth_mm:
        amounts.append(f"{figure(round(line.depth_mm, 1))} mm")
    return " · ".join(amounts)
