"""Where each part of a service order goes on paper. Lengths are in millimetres, and the sizes of fonts in points."""

from collections.abc import Iterator
from functools import cache

from django.utils.translation import gettext as _

from irrigation.district.models import District
from irrigation.formatting.durations import duration
from irrigation.formatting.figures import money, short_figure
from scheduling.models import Schedule, ServiceOrder
from scheduling.orders.day_strip import day_minutes, hour_marks
from scheduling.orders.links import order_link
from scheduling.orders.notes import clock_change_notes, issue_note, schedule_notes
from scheduling.orders.pdf_bands import (
    BASELINE,
    LEFT,
    RIGHT,
    Band,
    Box,
    Document,
    Font,
    Mark,
    QrCode,
    Rule,
    Text,
    paragraph,
    side_by_side,
    stacked,
)
from scheduling.orders.pdf_canvas import ALIGN_CENTRE, PdfCanvas
from scheduling.orders.restrictions import restriction_notes_on
from scheduling.orders.same_as_yesterday import is_same_as_yesterday, routines_before, same_as_yesterday_note
from scheduling.orders.sector_summaries import SectorSummary, sector_summary
from scheduling.orders.steps import Step, order_steps
from scheduling.orders.times import long_date

# Fonts and the lengths marked * are those of half a sheet, and grow with the layout's scale.
PROPERTY_NAME = Font(20, bold=True)
LONG_PROPERTY_NAME = Font(13, bold=True)
DATE = Font(13, bold=True)
ADDRESSEE = Font(12)
NOTICE = Font(11, bold=True)
BANNER = Font(18, bold=True)
TIME = Font(14, bold=True)
ACTION = Font(12.5)
DETAIL = Font(9.5)
DETAIL_TITLE = Font(9.5, bold=True)
SMALL = Font(7.5)

GAP = 2
QR_SIZE = 24  # *
STRIP_HEIGHT = 3.5  # *
BLOCK_GAP = 0.8  # of white before a block's end, which shows where sectors change over
HOURS_A_LABEL = 3
WEEKDAY_OFFSET = 14  # * from the left margin, as is the next
ACTION_OFFSET = 33  # *
PERIODS_X = 62
AMOUNTS_X = 130
SIGNATURE_ROOM = 6.5  # *
SIGNATURE_X = 88
RECEIVED_AT_X = 160


class OrderLayout:
    """Lays out the orders of one schedule. With no `site` they have no QR codes, which hold the private links."""

    def __init__(
        self, paper: PdfCanvas, district: District, schedule: Schedule, site: str | None, scale: float
    ) -> None:
        self.paper = paper
        self.district = district
        self.schedule = schedule
        self.site = site
        self.scale = scale
        self.routines = routines_before([schedule.date])
        # These are the same on every order.
        self.date = long_date(schedule.date)
        self.schedule_notes = schedule_notes(district, schedule)
        self.empty_strip = self._empty_strip()
        self.receipt = self._receipt()

    def document(self, order: ServiceOrder) -> Document:
        day, lines = self.schedule.day, order.lines.all()
        steps = order_steps(day, lines)
        notes = [
            *restriction_notes_on(self.schedule, order.canal_key, order.property_id),
            *clock_change_notes(day, steps),
        ]
        body = [self._paragraph(note, NOTICE) for note in notes]
        if steps:
            body += [self._strip(steps), *self._steps(steps)]
        else:
            body.append(stacked(Band(GAP), self._paragraph(_("No irrigation on this day."), BANNER)))
        if steps or any(line.causes or line.is_suspended for line in lines):
            body += [Band(GAP), *(self._sector(sector_summary(day, line)) for line in lines)]
        body.append(stacked(self._totals(order), self.receipt))
        return Document(self._head(order, steps), body)

    def _head(self, order: ServiceOrder, steps: list[Step]) -> Band:
        right = RIGHT - QR_SIZE * self.scale - 3 * GAP if self.site is not None else RIGHT
        canal = _("Canal: %(name)s") % {"name": order.canal_name} if order.canal_name else ""
        title = _("Service order no. %(number)s") % {"number": order.number}
        words = stacked(
            self._name_and_date(order, right),
            self._paragraph(" · ".join(filter(None, [order.farmer_name, canal])), ADDRESSEE, right=right),
            self._paragraph(f"{title} · {self.district.name}", DETAIL, right=right),
            *(self._paragraph(notice, NOTICE, right=right) for notice in self._notices(order, steps)),
        )
        return stacked(side_by_side(words, self._qr_code(order)), Band(GAP, [Rule(GAP / 2, weight=1.2)]))

    def _name_and_date(self, order: ServiceOrder, right: float) -> Band:
        font = self._scaled(DATE)
        date_left = right - self.paper.width(self.date, font.size, font.bold)
        date = Text(date_left, BASELINE * self._scaled(PROPERTY_NAME).leading, self.date, font)
        name = self._paragraph(order.property_name, PROPERTY_NAME, right=date_left - 2 * GAP)
        if len(name.marks) > 1:
            name = self._paragraph(order.property_name, LONG_PROPERTY_NAME, right=date_left - 2 * GAP)
        return side_by_side(name, Band(0, [date]))

    def _notices(self, order: ServiceOrder, steps: list[Step]) -> Iterator[str]:
        yield from self.schedule_notes
        if order.is_replacement:
            yield _("This order replaces the earlier one.")
        if is_same_as_yesterday(self.schedule.day, order, steps, order.farmer_id, self.routines):
            yield same_as_yesterday_note(self.schedule.date)

    def _qr_code(self, order: ServiceOrder) -> Band:
        if self.site is None:
            return Band(0)
        size = QR_SIZE * self.scale
        height = size + SMALL.leading + GAP / 2
        code = QrCode(RIGHT - size, 0, size, f"{order_link(self.site, order)}&l={order.property_id}")
        return Band(height, [code, Text(RIGHT - size / 2, height, _("Always up to date here"), SMALL, ALIGN_CENTRE)])

    def _empty_strip(self) -> Band:
        day, width, height = self.schedule.day, RIGHT - LEFT, STRIP_HEIGHT * self.scale
        font = self._scaled(SMALL)
        marks: list[Mark] = [Box(LEFT, GAP, width, height, is_filled=False)]
        for share, label in hour_marks(day, HOURS_A_LABEL):
            x = LEFT + share * width
            marks.append(Box(x, GAP + height, 0, GAP / 3, is_filled=False))
            marks.append(Text(x, GAP + height + font.leading, label, font, ALIGN_CENTRE))
        return Band(GAP + height + font.leading + GAP, marks)

    def _strip(self, steps: list[Step]) -> Band:
        minute_width = (RIGHT - LEFT) / day_minutes(self.schedule.day)
        boxes = []
        for block in (step.block for step in steps if not step.is_stop):
            width = block.minutes * minute_width
            drawn_width = max(width - BLOCK_GAP, width / 2)
            boxes.append(Box(LEFT + block.on * minute_width, GAP, drawn_width, STRIP_HEIGHT * self.scale, True))
        return side_by_side(self.empty_strip, Band(0, boxes))

    def _steps(self, steps: list[Step]) -> Iterator[Band]:
        time_font, action_font = self._scaled(TIME), self._scaled(ACTION)
        margin = time_font.leading - action_font.leading
        baseline = BASELINE * action_font.leading
        for step in steps:
            time, _space, repeat_mark = step.time.partition(" ")
            weekday = f"{repeat_mark} {step.weekday[:3]}" if repeat_mark else step.weekday
            action = self._paragraph(step.action, ACTION, left=LEFT + ACTION_OFFSET * self.scale)
            marks = [
                Text(LEFT, baseline, time, time_font),
                Text(LEFT + WEEKDAY_OFFSET * self.scale, baseline, weekday, self._scaled(DETAIL)),
                *action.marks,
                Rule(action.height + margin / 4, weight=0.2),
            ]
            yield Band(action.height + margin, marks)

    def _sector(self, sector: SectorSummary) -> Band:
        name = self._paragraph(sector.name, DETAIL_TITLE, right=PERIODS_X - GAP)
        water = side_by_side(
            self._paragraph(sector.periods, DETAIL, PERIODS_X, AMOUNTS_X - GAP),
            self._paragraph(sector.amounts, DETAIL, AMOUNTS_X),
        )
        return side_by_side(name, stacked(water, self._paragraph(sector.notes, DETAIL_TITLE, PERIODS_X)))

    def _totals(self, order: ServiceOrder) -> Band:
        if not order.minutes:
            return Band(0)
        cost = f"{_('Estimated cost')}: {money(order.cost, self.schedule.currency)}"
        volume, energy = short_figure(order.volume_m3), short_figure(order.energy_kwh)
        amounts = f"{duration(order.minutes)} · {volume} m³ · {energy} kWh"
        return side_by_side(
            self._paragraph(_("Total"), DETAIL_TITLE),
            self._paragraph(cost, DETAIL_TITLE, PERIODS_X, AMOUNTS_X - GAP),
            self._paragraph(amounts, DETAIL_TITLE, AMOUNTS_X),
        )

    def _receipt(self) -> Band:
        line_y = SIGNATURE_ROOM * self.scale**2
        label_y = line_y + SMALL.leading
        marks: list[Mark] = [
            Text(LEFT, label_y, issue_note(self.schedule), SMALL),
            Rule(line_y, left=SIGNATURE_X, right=RECEIVED_AT_X - 2 * GAP),
            Text(SIGNATURE_X, label_y, _("Received by"), SMALL),
            Rule(line_y, left=RECEIVED_AT_X),
            Text(RECEIVED_AT_X, label_y, _("Date and time"), SMALL),
        ]
        return Band(label_y, marks)

    def _paragraph(self, text: str, font: Font, left: float = LEFT, right: float = RIGHT) -> Band:
        return paragraph(self.paper, text, self._scaled(font), left, right)

    def _scaled(self, font: Font) -> Font:
        return _scaled_font(font, self.scale)


@cache
def _scaled_font(font: Font, scale: float) -> Font:
    return Font(font.size * scale, font.bold)
