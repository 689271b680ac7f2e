"""The buttons that change the order of a pump's sectors. Each posts the whole order that it would make."""

from collections.abc import Sequence
from typing import Any, NamedTuple

from django.contrib import messages
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect
from django.urls import reverse
from django.views.decorators.http import require_POST

from irrigation.district.models import Pump, Sector
from irrigation.district.sector_order import by_name, sectors_in_order, set_sector_order
from irrigation.refusal import RefusalError
from irrigation.web.query_parameters import whole_number

LONGEST_ID = 18  # digits


class OrderRow(NamedTuple):
    sector: Sector
    order_if_earlier: str  # empty for the first
    order_if_later: str


def order_context(pump: Pump) -> dict[str, Any]:
    sectors = sectors_in_order(pump)
    rows = [
        OrderRow(sector, _swapped_with_next(sectors, place - 1), _swapped_with_next(sectors, place))
        for place, sector in enumerate(sectors)
    ]
    return {"order_rows": rows, "order_seen": _as_field(sectors), "order_by_name": _as_field(by_name(sectors))}


@require_POST
def change_order(request: HttpRequest, pk: int) -> HttpResponse:
    pump = get_object_or_404(Pump, pk=pk)
    order, seen = (_ids_in(request.POST.get(name, "")) for name in ("order", "order_seen"))
    try:
        set_sector_order(pump, order, seen, request.user.get_username())
    except RefusalError as refusal:
        messages.error(request, str(refusal))
        return redirect("pumps-edit", pk)
    return redirect(reverse("pumps-edit", args=[pk]) + "#order")


def _swapped_with_next(sectors: Sequence[Sector], place: int) -> str:
    if not 0 <= place < len(sectors) - 1:
        return ""
    return _as_field([*sectors[:place], sectors[place + 1], sectors[place], *sectors[place + 2 :]])


def _as_field(sectors: Sequence[Sector]) -> str:
    return " ".join(str(sector.pk) for sector in sectors)


def _ids_in(field: str) -> list[int]:
    return [whole_number(text, most_digits=LONGEST_ID) or 0 for text in field.split()]
