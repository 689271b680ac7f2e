"""Which of a schedule's orders a page or a file is about."""

from typing import NamedTuple

from django.db.models import Q, QuerySet
from django.http import HttpRequest

from irrigation.district.models.records import name_key
from irrigation.spreadsheets.headers import fold
from irrigation.web.query_parameters import number_of
from irrigation.web.search import search_of
from scheduling.models import Schedule, ServiceOrder
from scheduling.orders.recipients import handed_over_orders


class Selection(NamedTuple):
    search: str = ""
    canal: int | None = None  # with its branches
    only_short: bool = False  # with unserved time
    changed_after: int | None = None  # a version


def selection_of(request: HttpRequest) -> Selection:
    return Selection(
        search=search_of(request),
        canal=number_of(request, "canal"),
        only_short=request.GET.get("only") == "short",
        changed_after=number_of(request, "after"),
    )


def selected_orders(schedule: Schedule, selection: Selection) -> QuerySet[ServiceOrder]:
    orders = schedule.orders.prefetch_related("lines")
    if selection.search:
        orders = orders.filter(_search_filter(schedule, selection.search))
    if selection.canal is not None:
        orders = orders.filter(canal_key__in=_canal_and_branches(schedule, selection.canal))
    if selection.changed_after is not None:
        orders = orders.filter(since_version__gt=selection.changed_after)
    if selection.only_short:
        orders = orders.filter(unserved_minutes__gt=0)
    return orders


def _search_filter(schedule: Schedule, search: str) -> Q:
    """Match the names on an order, or the farmer who has taken its property over since.

    A number is searched for whole, so `Lote 1` is not `Lote 12`.
    """
    words = fold(search)
    if not words:
        return Q(pk__in=[])
    if words[0].isdigit():
        words = " " + words
    if words[-1].isdigit():
        words = words + " "
    taken_over = handed_over_orders(schedule).filter(property__farmer__key__contains=name_key(search))

    def matches(name: str) -> bool:
        return words in f" {fold(name)} "  # here, because SQLite cannot ignore accents

    names = schedule.orders.values_list("pk", "property_name", "farmer_name")
    named_ids = [pk for pk, property_name, farmer_name in names if matches(property_name) or matches(farmer_name)]
    sector_names = schedule.lines.order_by().values_list("sector_name", flat=True).distinct()
    with_such_a_sector = schedule.lines.filter(sector_name__in=list(filter(matches, sector_names))).values("order")
    return Q(pk__in=named_ids) | Q(pk__in=with_such_a_sector) | Q(pk__in=taken_over)


def _canal_and_branches(schedule: Schedule, canal_id: int) -> set[int]:
    canal_ids = {canal_id}
    while True:
        branch_ids = {canal.id for canal in schedule.stored_canals if canal.parent in canal_ids}
        if branch_ids <= canal_ids:
            return canal_ids
        canal_ids |= branch_ids
