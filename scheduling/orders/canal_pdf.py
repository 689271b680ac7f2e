"""A sheet a canal, for the ditch rider. It names no farmer and holds no private link.

Lengths are in millimetres, and the sizes of fonts in points.
"""

from collections.abc import Iterable, Iterator
from itertools import zip_longest

from django.utils.translation import get_language
from django.utils.translation import gettext as _

from irrigation.district.models import District
from irrigation.district.operating_day import OperatingDay
from irrigation.formatting.dates import date_text
from irrigation.formatting.figures import figure
from scheduling.models import Schedule
from scheduling.orders.canal_days import CanalChange, CanalDay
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
    stacked,
)
from scheduling.orders.pdf_canvas import ALIGN_RIGHT, PdfCanvas
from scheduling.orders.restrictions import restriction_notes_on
from scheduling.orders.times import clock_time, long_date, spoken_weekday

TITLE = Font(18, bold=True)
BODY = Font(10)
NOTICE = Font(10, bold=True)
ROW_SIZES = (11, 9.5, 8)  # a sheet takes the largest at which it needs no more pages

FLOW_RIGHT = 52
STARTS_X = 57
STOPS_X = 129
GAP = 3
ROW_GAP = 0.8
SEPARATOR = ";  "


def canals_pdf(district: District, schedule: Schedule, canal_days: Iterable[CanalDay]) -> bytes:
    paper = PdfCanvas(_("Canal sheets of %(date)s") % {"date": date_text(schedule.date)}, get_language())
    for canal in canal_days:
        head = _head(paper, district, schedule, canal)
        notes = [paragraph(paper, note, NOTICE) for note in restriction_notes_on(schedule, canal.canal_id)]
        documents = [Document(head, [*_rows(paper, schedule.day, canal, Font(size)), *notes]) for size in ROW_SIZES]
        shortest = min(documents, key=lambda document: len(document.pages()))
        print_on_whole_pages(paper, shortest, issue_note(schedule))
    return paper.content()


def _head(paper: PdfCanvas, district: District, schedule: Schedule, canal: CanalDay) -> Band:
    title = _("Canal: %(name)s") % {"name": canal.name} if canal.name else _("Lots on no canal")
    legend = [_("The flow is the largest until the next row. In brackets, the most that a lot takes, in m³/h.")]
    if canal.has_branches:
        legend.append(_("The flow includes the branches, whose lots are on their own sheets."))
    baseline = GAP + BASELINE * NOTICE.leading
    column_titles: list[Mark] = [
        Text(LEFT, baseline, _("Time of day"), NOTICE),
        Text(FLOW_RIGHT, baseline, "m³/h", NOTICE, ALIGN_RIGHT),
        Text(STARTS_X, baseline, _("Lots that start"), NOTICE),
        Text(STOPS_X, baseline, _("Lots that stop"), NOTICE),
        Rule(GAP + NOTICE.leading, weight=1),
    ]
    return stacked(
        paragraph(paper, title, TITLE),
        paragraph(paper, f"{long_date(schedule.date)} · {district.name}", NOTICE),
        *(paragraph(paper, note, NOTICE) for note in schedule_notes(district, schedule)),
        paragraph(paper, " ".join(legend), BODY),
        Band(GAP + NOTICE.leading + ROW_GAP, column_titles),
    )


def _rows(paper: PdfCanvas, day: OperatingDay, canal: CanalDay, font: Font) -> Iterator[Band]:
    """A band a line, since more lots may start together than a page can hold."""
    if not canal.changes:
        yield paragraph(paper, _("No irrigation on this day."), TITLE)
    baseline = BASELINE * font.leading
    for change in canal.changes:
        starting = [
            f"{draw.property_name} ({figure(draw.flow_m3h)}){_time_if_later(day, change, draw.block.on)}"
            for draw in change.starting
        ]
        stopping = [draw.property_name + _time_if_later(day, change, draw.block.off) for draw in change.stopping]
        start_rows = _packed(paper, starting, STOPS_X - STARTS_X - GAP, font)
        stop_rows = _packed(paper, stopping, RIGHT - STOPS_X, font)
        marks = _time_and_flow(day, change, font)
        for starts, stops in zip_longest(start_rows or [""], stop_rows, fillvalue=""):
            marks += [Text(STARTS_X, baseline, starts, font), Text(STOPS_X, baseline, stops, font)]
            yield Band(font.leading, marks)
            marks = []
        yield Band(ROW_GAP, [Rule(ROW_GAP / 2, weight=0.2)])


def _time_and_flow(day: OperatingDay, change: CanalChange, font: Font) -> list[Mark]:
    baseline, bold = BASELINE * font.leading, Font(font.size, bold=True)
    weekday = spoken_weekday(day.clock_at(change.minute).date())[:3]
    return [
        Text(LEFT, baseline, f"{clock_time(day, change.minute)} {weekday}", bold),
        Text(FLOW_RIGHT, baseline, figure(change.flow_m3h), bold, ALIGN_RIGHT),
    ]


def _time_if_later(day: OperatingDay, change: CanalChange, minute: int) -> str:
    return "" if minute == change.minute else " " + _("at %(time)s") % {"time": clock_time(day, minute)}


def _packed(paper: PdfCanvas, entries: list[str], width: float, font: Font) -> list[str]:
    """Fill rows with the entries, and break one only if it is wider than a row."""
    rows: list[str] = []
    for entry in entries:
        if rows and paper.width(rows[-1] + SEPARATOR + entry, font.size) <= width:
            rows[-1] += SEPARATOR + entry
        else:
            rows += paper.wrap(entry, width, font.size)
    return rows
