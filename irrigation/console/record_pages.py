"""The list and the form of any kind of record."""

import datetime as dt
from decimal import Decimal
from typing import Any

from django.contrib import messages
from django.core.exceptions import ValidationError
from django.db.models import DecimalField, Field
from django.forms import model_to_dict
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.utils import timezone
from django.utils.formats import date_format
from django.utils.translation import gettext as _
from django.views.decorators.http import require_POST

from irrigation.access.roles import Role, needs
from irrigation.console.record_kinds import DiscountForm, Kind, PartForm
from irrigation.district.models import Farmer, Property
from irrigation.district.models.records import Record
from irrigation.district.record_changes import renew_link
from irrigation.formatting.figures import exactly
from irrigation.refusal import RefusalError
from irrigation.web.paging import matching, number_of, page_of, search_of

MOST_PARTS = 100


def record_list(request: HttpRequest, kind: Kind) -> HttpResponse:
    fields: list[Any] = [_field_at(kind.model, path) for path in kind.columns]
    rows = kind.model._default_manager.select_related(*(each.name for each in fields if each.is_relation))
    rows = matching(rows.order_by(*kind.ordering) if kind.ordering else rows, search_of(request), *kind.search)
    page = page_of(request, rows)
    columns = [(each.verbose_name, isinstance(each, DecimalField)) for each in fields]
    table = [(row, [_cell_at(row, path) for path in kind.columns]) for row in page]
    context = {"kind": kind, "columns": columns, "page": page, "rows": table, "search": search_of(request)}
    return render(request, "console/list.html", context)


@needs(Role.OPERATOR)
def new_record(request: HttpRequest, kind: Kind) -> HttpResponse:
    return _edit(request, kind, kind.model())


def one_record(request: HttpRequest, kind: Kind, pk: int) -> HttpResponse:
    return _edit(request, kind, get_object_or_404(kind.model, pk=pk))


@require_POST
def remove_record(request: HttpRequest, kind: Kind, pk: int) -> HttpResponse:
    try:
        is_deleted = kind.remove(get_object_or_404(kind.model, pk=pk), request.user.get_username())
    except RefusalError as refusal:
        messages.error(request, str(refusal))
        return redirect(f"{kind.slug}-edit", pk)
    messages.success(request, _("Removed.") if is_deleted else _("It has history, so it was retired and not removed."))
    return redirect(kind.slug)


@require_POST
def new_link(request: HttpRequest, kind: Kind, pk: int) -> HttpResponse:
    holder = get_object_or_404(kind.model, pk=pk)
    assert isinstance(holder, (Farmer, Property))
    renew_link(holder, request.user.get_username())
    messages.success(request, _("The old link no longer works. Give the farmer the new one."))
    return redirect(f"{kind.slug}-edit", pk)


def _edit(request: HttpRequest, kind: Kind, record: Record) -> HttpResponse:
    data, is_new = request.POST if request.method == "POST" else None, record.pk is None
    title, seen = kind.noun if is_new else str(record), request.POST.get("seen", "") if data else kind.stamp(record)
    initial: dict[str, object] = {"property": number_of(request, "lot")} if is_new else {}
    if is_new and "first" in request.GET:
        initial["name"] = str(kind.noun).capitalize()
    form, rows = kind.form(data=data, instance=record, initial=initial), _part_forms(request, kind, record)
    if data is not None and all([form.is_valid(), *(row.is_valid() for row in rows)]):
        try:
            kind.save(form, kind.part_form.parts(rows) if kind.part_form else None, request.user.get_username(), seen)
        except ValidationError as error:
            form.add_error(None, error.messages)
        else:
            messages.success(request, _("Saved."))
            return redirect("home" if "first" in request.GET else kind.slug)
    context = {
        "kind": kind,
        "record": record,
        "is_new": is_new,
        "title": title,
        "form": form,
        "rows": rows,
        "seen": seen,
    }
    context["discount"] = DiscountForm(request.GET if "price" in request.GET else None)
    return render(request, [f"console/{kind.slug}.html", "console/form.html"], context)


def _part_forms(request: HttpRequest, kind: Kind, record: Record) -> list[PartForm]:
    if kind.part_form is None:
        return []
    options = {"empty_permitted": True, "use_required_attribute": False}
    if request.method == "POST":
        count = request.POST.get("rows", "")
        places = range(min(int(count), MOST_PARTS) if count.isascii() and count.isdigit() and len(count) < 9 else 0)
        return [kind.part_form(request.POST, prefix=f"row{place}", **options) for place in places]  # type: ignore[arg-type]
    parts = getattr(record, record.PARTS).all() if record.pk else kind.first_parts(request.GET)
    known = [*map(model_to_dict, parts), *[{}] * kind.spare_parts]
    return [kind.part_form(initial=own, prefix=f"row{place}", **options) for place, own in enumerate(known)]  # type: ignore[arg-type]


def _field_at(model: Any, path: str) -> Any:
    """`path` is a field's name or, as in a query, `relation__name`."""
    relation, _mark, name = path.rpartition("__")
    owner = model._meta.get_field(relation).related_model if relation else model
    return owner._meta.get_field(name)


def _cell_at(record: Record, path: str) -> tuple[str, bool]:
    """Its text, and whether that is a number."""
    field, relation = _field_at(type(record), path), path.rpartition("__")[0]
    return _cell(getattr(record, relation) if relation else record, field), isinstance(field, DecimalField)


def _cell(record: Record, field: "Field[Any, Any]") -> str:
    value = getattr(record, field.name)
    if value is None:
        return ""
    if field.choices:
        return str(getattr(record, f"get_{field.name}_display")())
    if isinstance(value, dt.datetime):
        return date_format(timezone.localtime(value), "SHORT_DATETIME_FORMAT")
    if isinstance(value, dt.date):
        return date_format(value, "SHORT_DATE_FORMAT")
    if isinstance(value, bool):
        return _("yes") if value else _("no")
    return exactly(value) if isinstance(value, Decimal) else str(value)
