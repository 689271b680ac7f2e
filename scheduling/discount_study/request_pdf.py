"""The request to the utility: a page for each farmer to sign. What the register does not hold is left to fill in."""

from collections import defaultdict
from collections.abc import Sequence

from django.utils.translation import get_language
from django.utils.translation import gettext as _

from irrigation.district.bulk import chunks
from irrigation.district.models import District
from irrigation.refusal import RefusalError
from scheduling.discount_study.findings import Family, family_of
from scheduling.models import StudiedLot
from scheduling.orders.pdf_canvas import PdfCanvas

LINES_A_PAGE = 21  # of the table, in which a lot takes at least three with its margins
# In millimetres:
LEFT, RIGHT = 20, 190
LINE = 5.5
LOT_COLUMN, UNIT_COLUMN, BEFORE_COLUMN, AFTER_COLUMN = LEFT, 72, 122, 157
# In points:
TITLE, BODY, SMALL = 17, 11.5, 9


def requests_pdf(district: District, lots: Sequence[StudiedLot]) -> bytes:
    """Farmers come in the order of their first lot. A lot that has no farmer gets a page of its own."""
    if not lots:
        raise RefusalError(_("No lot gains from other hours."))
    by_farmer: dict[Family, list[StudiedLot]] = defaultdict(list)
    for lot in lots:
        by_farmer[family_of(lot.property.farmer_id, lot.property_id)].append(lot)
    canvas = PdfCanvas(_("Request to change the discount hours"), get_language())
    for farmers_lots in by_farmer.values():
        most_stretches = max(
            len(hours.split(",")) for lot in farmers_lots for hours in (lot.hours_before, lot.hours_after)
        )
        for page in chunks(farmers_lots, max(LINES_A_PAGE // max(most_stretches + 1, 3), 1)):
            _draw_page(canvas, district, page)
            canvas.end_page()
    return canvas.content()


def _draw_page(canvas: PdfCanvas, district: District, lots: Sequence[StudiedLot]) -> None:
    farmer = lots[0].property.farmer
    canvas.text(LEFT, 28, _("Request to change the discount hours"), TITLE, bold=True)
    canvas.text(LEFT, 35, canvas.clip(district.name, RIGHT - LEFT, BODY), BODY)
    _field(canvas, LEFT, RIGHT, 52, _("To the electricity utility"))
    _field(canvas, LEFT, RIGHT, 67, _("Account holder"), farmer.name if farmer and not farmer.is_erased else "")
    _field(canvas, LEFT, 100, 82, _("CPF or CNPJ"))
    _field(canvas, 110, RIGHT, 82, _("Phone"))
    request = _(
        "I ask that the irrigator's discount of each consumer unit below apply, every day, in the hours that are "
        "asked for, in place of the present ones. Please tell me the date from which the change holds."
    )
    y = 98.0
    for line in canvas.wrap(request, RIGHT - LEFT, BODY):
        canvas.text(LEFT, y, line, BODY)
        y += LINE
    _draw_lots(canvas, lots, y + LINE)
    _field(canvas, LEFT, 95, 252, _("Place and date"))
    _field(canvas, 105, RIGHT, 252, _("Signature of the account holder"))
    note = _(
        "When the utility answers, take its answer to the district's office. Until then, follow your usual orders."
    )
    for number, line in enumerate(canvas.wrap(note, RIGHT - LEFT, SMALL)):
        canvas.text(LEFT, 272 + number * LINE, line, SMALL)


def _field(canvas: PdfCanvas, left: float, right: float, y: float, label: str, value: str = "") -> None:
    """A line to write on, with its label beneath. A long value takes a second line above."""
    for number, line in enumerate(reversed(canvas.wrap(value, right - left, BODY, bold=True)[:2])):
        canvas.text(left, y - 1.5 - number * 4.5, line, BODY, bold=True)
    canvas.rule(left, right, y)
    canvas.text(left, y + 4, label, SMALL)


def _draw_lots(canvas: PdfCanvas, lots: Sequence[StudiedLot], y: float) -> None:
    titles = {
        LOT_COLUMN: _("Lot"),
        UNIT_COLUMN: _("Consumer unit (on the bill)"),
        BEFORE_COLUMN: _("Present hours"),
        AFTER_COLUMN: _("Hours asked for"),
    }
    for x, title in titles.items():
        canvas.text(x, y, title, SMALL, bold=True)
    y += 2
    canvas.rule(LEFT, RIGHT, y)
    for lot in lots:
        cells = {
            LOT_COLUMN: canvas.wrap(lot.property.name, UNIT_COLUMN - LOT_COLUMN - 3, BODY)[:2],
            BEFORE_COLUMN: lot.hours_before.split(", "),
            AFTER_COLUMN: lot.hours_after.split(", "),
        }
        for x, lines in cells.items():
            for number, line in enumerate(lines, 1):
                canvas.text(x, y + 1.5 + number * LINE, line, BODY, bold=x == AFTER_COLUMN)
        y += 5 + LINE * max(map(len, cells.values()))
        canvas.rule(LEFT, RIGHT, y)
