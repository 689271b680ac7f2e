"""Service orders as PDF, in black and white: one a page, or two a sheet to cut apart.

With no `site` there are no QR codes, which hold the private links.
"""

from collections.abc import Iterable
from itertools import zip_longest

from django.utils.translation import get_language
from django.utils.translation import gettext as _

from irrigation.district.models import District
from irrigation.formatting.dates import date_text
from scheduling.models import Schedule, ServiceOrder
from scheduling.orders.pdf_bands import PAGE_HEIGHT, PAGE_WIDTH, TOP, Document, draw_bands, print_on_whole_pages
from scheduling.orders.pdf_canvas import ALIGN_CENTRE, PdfCanvas
from scheduling.orders.pdf_layout import OrderLayout

WHOLE_PAGE_SCALE = 1.25
CUT_Y = PAGE_HEIGHT / 2
HALF_SHEET_ROOM = CUT_Y - TOP - 7  # the rest is what a printer cannot reach, or a cut may take
CUT_NOTE_SIZE = 7


def orders_pdf(district: District, schedule: Schedule, orders: Iterable[ServiceOrder], site: str | None) -> bytes:
    """Each order starts a page, and continues on another if it must."""
    paper = _paper(schedule)
    layout = OrderLayout(paper, district, schedule, site, WHOLE_PAGE_SCALE)
    for order in orders:
        print_on_whole_pages(paper, layout.document(order))
    return paper.content()


def orders_to_cut_pdf(
    district: District, schedule: Schedule, orders: Iterable[ServiceOrder], site: str | None
) -> bytes:
    """The upper halves hold the first half of the orders, so that the upper pile laid on the lower one is in order.

    Orders that need a whole sheet come last, where they can be lifted off before the cut.
    """
    paper = _paper(schedule)
    layout = OrderLayout(paper, district, schedule, site, scale=1)
    documents = [layout.document(order) for order in orders]
    halves = [document for document in documents if document.height <= HALF_SHEET_ROOM]
    sheet_count = (len(halves) + 1) // 2
    for upper, lower in zip_longest(halves[:sheet_count], halves[sheet_count:]):
        _print_sheet_to_cut(paper, upper, lower)
    for document in documents:
        if document.height > HALF_SHEET_ROOM:
            print_on_whole_pages(paper, document, _("Do not cut this sheet. Put it in the pile by the order's number."))
    return paper.content()


def _paper(schedule: Schedule) -> PdfCanvas:
    return PdfCanvas(_("Service orders of %(date)s") % {"date": date_text(schedule.date)}, get_language())


def _print_sheet_to_cut(paper: PdfCanvas, upper: Document, lower: Document | None) -> None:
    draw_bands(paper, [upper.head, *upper.body], TOP)
    paper.dashed_rule(0, PAGE_WIDTH, CUT_Y)
    note = _("Cut here, and lay the upper pile on the lower one.")
    paper.text(PAGE_WIDTH / 2, CUT_Y + 3, note, CUT_NOTE_SIZE, align=ALIGN_CENTRE)
    if lower is not None:
        draw_bands(paper, [lower.head, *lower.body], CUT_Y + TOP)
    paper.end_page()
