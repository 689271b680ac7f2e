"""The list and the form of any kind of record."""

from typing import Any

from django.contrib import messages
from django.core.exceptions import ValidationError
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.utils.translation import gettext as _
from django.views.decorators.http import require_POST

from irrigation.access.roles import Role, requires_role
from irrigation.console.record_columns import Column, table_row
from irrigation.console.record_kinds import RecordKind
from irrigation.district.models import Farmer, Property
from irrigation.district.models.records import Record
from irrigation.district.record_changes import renew_link
from irrigation.refusal import RefusalError
from irrigation.web.model_forms import posted_data
from irrigation.web.paging import page_of
from irrigation.web.query_parameters import number_of
from irrigation.web.search import matching, search_of


def record_list(request: HttpRequest, kind: RecordKind) -> HttpResponse:
    columns = [Column(kind.model, path) for path in kind.columns]
    relations = [column.field.name for column in columns if column.field.is_relation]
    records = kind.model._default_manager.select_related(*relations)
    if kind.ordering:
        records = records.order_by(*kind.ordering)
    search = search_of(request)
    page = page_of(request, matching(records, search, *kind.search_fields))
    rows = [table_row(record, columns) for record in page]
    context = {"kind": kind, "columns": columns, "page": page, "rows": rows, "search": search}
    return render(request, "console/list.html", context)


@requires_role(Role.OPERATOR)
def new_record(request: HttpRequest, kind: RecordKind) -> HttpResponse:
    initial: dict[str, Any] = {"property": number_of(request, "lot")}
    if _is_first_use(request):
        initial["name"] = str(kind.noun).capitalize()
    return _form_page(request, kind, kind.model(), title=str(kind.noun), initial=initial)


def edit_record(request: HttpRequest, kind: RecordKind, pk: int) -> HttpResponse:
    record = get_object_or_404(kind.model, pk=pk)
    return _form_page(request, kind, record, title=str(record), initial={})


@require_POST
def remove_record(request: HttpRequest, kind: RecordKind, pk: int) -> HttpResponse:
    editor = kind.editor_class(get_object_or_404(kind.model, pk=pk))
    try:
        is_deleted = editor.remove(request.user.get_username())
    except RefusalError as refusal:
        messages.error(request, str(refusal))
        return redirect(f"{kind.slug}-edit", pk)
    messages.success(request, _("Removed.") if is_deleted else _("It has history, so it was retired and not removed."))
    return redirect(kind.slug)


@require_POST
def new_link(request: HttpRequest, kind: RecordKind, pk: int) -> HttpResponse:
    holder = get_object_or_404(kind.model, pk=pk)
    assert isinstance(holder, (Farmer, Property))
    renew_link(holder, request.user.get_username())
    messages.success(request, _("The old link no longer works. Give the farmer the new one."))
    return redirect(f"{kind.slug}-edit", pk)


def _form_page(
    request: HttpRequest, kind: RecordKind, record: Record, title: str, initial: dict[str, Any]
) -> HttpResponse:
    is_new = record.pk is None  # a save that is rolled back may leave a key on it
    editor = kind.editor_class(record)
    data = posted_data(request)
    seen = data.get("seen", "") if data else editor.stamp()
    form = editor.form(data, initial)
    rows = editor.rows(data, request.GET)

    if form.is_valid() and all(row.is_valid() for row in rows):
        try:
            editor.save(form, rows, request.user.get_username(), seen)
        except ValidationError as error:
            form.add_error(None, error.messages)
        else:
            messages.success(request, _("Saved."))
            return redirect("home" if _is_first_use(request) else kind.slug)

    context = {
        "kind": kind,
        "record": record,
        "is_new": is_new,
        "title": title,
        "form": form,
        "rows": rows,
        "seen": seen,
        **editor.extra_context(request.GET),
    }
    return render(request, [f"console/{kind.slug}.html", "console/form.html"], context)


def _is_first_use(request: HttpRequest) -> bool:
    """Say whether the form was opened from a new district's first steps, to which it then returns."""
    return "first" in request.GET
