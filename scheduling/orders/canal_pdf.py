"""A sheet a canal, for the ditch rider. It names no farmer and holds no private link.

Lengths are in millimetres, and the sizes of fonts in points.
"""

from collections.abc import Callable, Iterable, Iterator
from itertools import pairwise
from typing import NamedTuple

from django.utils.translation import get_language
from django.utils.translation import gettext as _

from irrigation.district.models import District
from irrigation.district.models.records import name_key
from irrigation.district.operating_day import OperatingDay
from irrigation.formatting.dates import date_text
from irrigation.formatting.figures import short_figure
from scheduling.models import Schedule
from scheduling.orders.canal_days import CanalDay, CanalRow, FlowChange
from scheduling.orders.notes import issue_note, schedule_notes
from scheduling.orders.pdf_bands import (
    BASELINE,
    LEFT,
    RIGHT,
    Band,
    Document,
    Font,
    Mark,
    Rule,
    Text,
    paragraph,
    print_on_whole_pages,
    side_by_side,
    stacked,
)
from scheduling.orders.pdf_canvas import ALIGN_RIGHT, PdfCanvas
from scheduling.orders.restrictions import restriction_notes_on
from scheduling.orders.times import clock_time, long_date, spoken_weekday

TITLE = Font(18, bold=True)
BODY = Font(10)
NOTICE = Font(10, bold=True)
ROW_FONTS = (Font(11), Font(9.5), Font(8.5), Font(7.5))  # a sheet takes the largest at which it needs no more pages

# The columns' places from the left margin, in millimetres for each point of the rows' font
FLOW_RIGHT = 3.6
LABEL_LEFT = 3.9
LOTS_LEFT = 5.8

GAP = 3
ROW_GAP = 0.6
SEPARATOR = "; "


class Wording(NamedTuple):
    """A canal with too many lots for one sheet is put in brief."""

    legend: str
    entries: Callable[[CanalRow, list[FlowChange]], list[str]]  # for a row's changes of one kind


def _in_full(day: OperatingDay) -> Wording:
    legend = _("The flow is what the canal must carry until the next row. In brackets, what each adds or takes off.")
    return Wording(legend, lambda row, changes: [_change_in_words(day, row, change) for change in changes])


def _in_brief() -> Wording:
    legend = _("The flow is what the canal must carry until the next row. Lots that stop have done so by that time.")
    return Wording(legend, lambda _row, changes: _short_names(changes))


def _short_names(changes: list[FlowChange]) -> list[str]:
    """Of those that start or stop. The word before a number is said once: `Lote 1; 2; 7`."""
    names = sorted((change.name for change in changes if change.kind in ("start", "stop")), key=name_key)
    short_names = []
    for earlier, name in pairwise(["", *names]):
        words, _space, number = name.rpartition(" ")
        is_one_more = words and number.isdecimal() and words == earlier.rpartition(" ")[0]
        short_names.append(number if is_one_more else name)
    return short_names


def canals_pdf(district: District, schedule: Schedule, canal_days: Iterable[CanalDay]) -> bytes:
    paper = PdfCanvas(_("Canal sheets of %(date)s") % {"date": date_text(schedule.date)}, get_language())
    for canal in canal_days:
        notes = [paragraph(paper, note, NOTICE) for note in restriction_notes_on(schedule, canal.canal_id)]
        documents = [
            Document(
                stacked(_head(paper, district, schedule, canal, wording), _column_titles(font)),
                [*_rows(paper, schedule.day, canal, wording, font), *notes],
            )
            for wording in (_in_full(schedule.day), _in_brief())
            for font in ROW_FONTS
        ]
        shortest = min(documents, key=lambda document: len(document.pages()))
        print_on_whole_pages(paper, shortest, issue_note(schedule))
    return paper.content()


def _head(paper: PdfCanvas, district: District, schedule: Schedule, canal: CanalDay, wording: Wording) -> Band:
    title = _("Canal: %(name)s") % {"name": canal.name} if canal.name else _("Lots on no canal")
    legend = [wording.legend]
    if canal.has_branches:
        legend.append(_("The flow includes the branches, whose lots are on their own sheets."))
    return stacked(
        paragraph(paper, title, TITLE),
        paragraph(paper, f"{long_date(schedule.date)} · {district.name}", NOTICE),
        *(paragraph(paper, note, NOTICE) for note in schedule_notes(district, schedule)),
        paragraph(paper, " ".join(legend), BODY),
    )


def _column_titles(font: Font) -> Band:
    baseline, bold = GAP + BASELINE * font.leading, Font(font.size, bold=True)
    marks: list[Mark] = [
        Text(LEFT, baseline, _("Time of day"), bold),
        Text(LEFT + FLOW_RIGHT * font.size, baseline, "m³/h", bold, ALIGN_RIGHT),
        Rule(GAP + font.leading, weight=1),
    ]
    return Band(GAP + font.leading + ROW_GAP, marks)


def _rows(paper: PdfCanvas, day: OperatingDay, canal: CanalDay, wording: Wording, font: Font) -> Iterator[Band]:
    """A band a line, since more lots may start together than a page can hold."""
    if not canal.rows:
        yield paragraph(paper, _("No irrigation on this day."), TITLE)
    labels = {"start": _("Starting"), "stop": _("Stopping"), "change": _("Changing"), "branch": _("Branches")}
    for row in canal.rows:
        lines: list[Band] = []
        for kind, label in labels.items():
            entries = wording.entries(row, [change for change in row.changes if change.kind == kind])
            lines += _lines(paper, label, entries, font)
        yield side_by_side(_time_and_flow(day, row, font), *lines[:1])
        yield from lines[1:]
        yield Band(ROW_GAP, [Rule(ROW_GAP / 2, weight=0.2)])


def _time_and_flow(day: OperatingDay, row: CanalRow, font: Font) -> Band:
    baseline, bold = BASELINE * font.leading, Font(font.size, bold=True)
    weekday = spoken_weekday(day.clock_at(row.minute).date())[:3]
    marks = [
        Text(LEFT, baseline, f"{clock_time(day, row.minute)} {weekday}", bold),
        Text(LEFT + FLOW_RIGHT * font.size, baseline, short_figure(row.flow_m3h), bold, ALIGN_RIGHT),
    ]
    return Band(font.leading, marks)


def _lines(paper: PdfCanvas, label: str, entries: list[str], font: Font) -> Iterator[Band]:
    baseline, left = BASELINE * font.leading, LEFT + LOTS_LEFT * font.size
    marks = [Text(LEFT + LABEL_LEFT * font.size, baseline, label, Font(font.size, bold=True))]
    for row in _packed(paper, entries, RIGHT - left, font):
        yield Band(font.leading, [*marks, Text(left, baseline, row, font)])
        marks = []


def _change_in_words(day: OperatingDay, row: CanalRow, change: FlowChange) -> str:
    sign = "+" if change.by_m3h > 0 else "−"
    words = f"{change.name} ({sign}{short_figure(abs(change.by_m3h))})"
    if change.minute is None or change.minute == row.minute:
        return words
    return words + " " + _("at %(time)s") % {"time": clock_time(day, change.minute)}


def _packed(paper: PdfCanvas, entries: list[str], width: float, font: Font) -> list[str]:
    """Fill rows with the entries, and break one only if it is wider than a row."""
    rows: list[str] = []
    for entry in entries:
        if rows and paper.width(rows[-1] + SEPARATOR + entry, font.size) <= width:
            rows[-1] += SEPARATOR + entry
        else:
            rows += paper.wrap(entry, width, font.size)
    return rows
