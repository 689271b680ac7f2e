"""The form of one pump's times: another start for a run, or each sector's own on and off times."""

import datetime as dt
from collections.abc import Iterator
from typing import NamedTuple

from django import forms
from django.http import QueryDict
from django.utils.translation import gettext as _

from irrigation.web.form_fields import TimeField
from scheduling.models import OrderLine, Schedule
from scheduling.reports.pump_runs import PumpLines
from scheduling.reports.timetable_bars import clock_text
from scheduling.reports.timetable_columns import Window, day_windows
from scheduling.solver.times import Block

ENDS = ("on", "off")


class RunFields(NamedTuple):
    start: forms.BoundField
    times: str
    minutes: int


class TimeFields(NamedTuple):
    time: forms.BoundField
    is_second: forms.BoundField | None  # only on the day in which an hour comes twice


class SectorFields(NamedTuple):
    line: OrderLine
    asked_minutes: int
    blocks: list[list[TimeFields]]  # on and off; the last is blank, for one block more


class PumpForm(forms.Form):
    """Once it is valid, `times` has the blocks of the sectors that are to be saved, by sector id."""

    pinned = forms.BooleanField(required=False)

    def __init__(self, schedule: Schedule, pump: PumpLines, data: QueryDict | None = None) -> None:
        super().__init__(data, initial={"pinned": pump.is_pinned})
        self.day = schedule.day
        self.pump = pump
        self.times = pump.times
        day_minutes = self.day.window_count * self.day.window_minutes
        self._clocks = [self.day.clock_at(minute) for minute in range(day_minutes + 1)]
        self.has_repeated_hour = any(clock.fold for clock in self._clocks)
        windows = day_windows(schedule)
        for run in pump.runs:
            self.fields[_start_name(run)] = self._start_field(run, windows)
        for line in pump.lines:
            for number, block in enumerate([*line.times, None]):
                self._add_block_fields(line, number, block)

    @property
    def stored_times(self) -> str:
        """The times that the fields were laid out for, by which a form that is sent is known to fit them."""
        return " ".join(f"{pk}:{on}-{off}" for pk, blocks in self.pump.times.items() for on, off in blocks)

    @property
    def shows_sector_times(self) -> bool:
        if not self.pump.runs:
            return True
        return self.is_bound and any(name.startswith(ENDS) for name in self.changed_data)

    def runs(self) -> Iterator[RunFields]:
        for run in self.pump.runs:
            times = f"{clock_text(self.day, run.on)}–{clock_text(self.day, run.off)}"
            yield RunFields(self[_start_name(run)], times, run.minutes)

    def sectors(self) -> Iterator[SectorFields]:
        for line in self.pump.lines:
            blocks = [[self._time_fields(name) for name in names] for names in _block_names(line)]
            yield SectorFields(line, line.minutes + line.unserved_minutes, blocks)

    def clean(self) -> None:
        if self.errors:
            return
        typed_times = {line.sector_id: self._typed_blocks(line) for line in self.pump.lines}
        starts = {run.on: self.cleaned_data[_start_name(run)] for run in self.pump.runs}
        new_starts = {start: new_start for start, new_start in starts.items() if new_start != start}
        if new_starts and typed_times != self.pump.times:
            raise forms.ValidationError(_("Change either a run's start or the sectors' times, and not both at once."))
        times = typed_times | self.pump.times_with_starts(new_starts)
        changed_times = {pk: blocks for pk, blocks in times.items() if blocks != self.pump.times[pk]}
        # In whole hours a sector may have a pin of its own, which a change to the others must not take off.
        self.times = changed_times if changed_times and "pinned" not in self.changed_data else times

    def _start_field(self, run: Block, windows: list[Window]) -> forms.Field:
        last_start = windows[-1].span.off - run.minutes
        choices = [(window.span.on, _start_in_words(window)) for window in windows if window.span.on <= last_start]
        return forms.TypedChoiceField(choices=choices, coerce=int, initial=run.on)

    def _add_block_fields(self, line: OrderLine, number: int, block: Block | None) -> None:
        labels = {"on": _("Turn on"), "off": _("Turn off")}
        for end in ENDS:
            name = _time_name(end, line, number)
            clock = self._clocks[getattr(block, end)] if block else None
            self.fields[name] = TimeField(label=labels[end], required=False, initial=clock.time() if clock else None)
            if self.has_repeated_hour:
                is_second = bool(clock and clock.fold)
                self.fields[_second_name(name)] = forms.BooleanField(required=False, initial=is_second)

    def _time_fields(self, name: str) -> TimeFields:
        return TimeFields(self[name], self[_second_name(name)] if self.has_repeated_hour else None)

    def _typed_blocks(self, line: OrderLine) -> list[Block]:
        """A block whose two times are blank is left out."""
        blocks = []
        for on_name, off_name in _block_names(line):
            if self.cleaned_data[on_name] is None and self.cleaned_data[off_name] is None:
                continue
            on = self._typed_minute(on_name, range(len(self._clocks) - 1))
            off = self._typed_minute(off_name, range(1, len(self._clocks)))
            if on is None or off is None:
                continue
            if off <= on:
                text = _("It must be turned off after it is turned on, and by %(time)s, when the day ends.")
                self.add_error(off_name, text % {"time": f"{self._clocks[-1]:%H:%M}"})
            blocks.append(Block(on, off))
        return blocks

    def _typed_minute(self, name: str, minutes: range) -> int | None:
        """Return the one of these minutes that a field names. If there is none, the field gets an error."""
        time: dt.time | None = self.cleaned_data[name]
        if time is None:
            self.add_error(name, _("Give both times, or clear both."))
            return None
        is_second = self.cleaned_data.get(_second_name(name), False)
        for minute in minutes:
            if self._clocks[minute].time() == time and self._clocks[minute].fold == is_second:
                return minute
        self.add_error(name, _("This time does not come twice.") if is_second else _("The day has no such time."))
        return None


def _start_in_words(window: Window) -> str:
    second = _(" (2nd)") if window.clock.fold else ""
    time = f"{window.clock:%H:%M}{second}"
    band_names = {"cheap": _("Cheapest energy"), "closed": _("Closed")}
    return f"{time} · {band_names[window.band]}" if window.band in band_names else time


def _start_name(run: Block) -> str:
    return f"start-{run.on}"


def _time_name(end: str, line: OrderLine, number: int) -> str:
    return f"{end}-{line.sector_id}-{number}"


def _second_name(time_name: str) -> str:
    return f"{time_name}-second"


def _block_names(line: OrderLine) -> list[list[str]]:
    return [[_time_name(end, line, number) for end in ENDS] for number in range(len(line.times) + 1)]
