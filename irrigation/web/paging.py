"""One page of a long list."""

from typing import Any

from django.core.paginator import Page, Paginator
from django.db.models import Q, QuerySet
from django.http import HttpRequest

from irrigation.district.models.records import name_key
from irrigation.spreadsheets.cells import as_cell

ROWS = 50


def page_of(request: HttpRequest, rows: Any, size: int = ROWS) -> "Page[Any]":
    return Paginator(rows, size).get_page(request.GET.get("page", "")[:9])


def search_of(request: HttpRequest) -> str:
    return as_cell(request.GET.get("q", ""))[:120]


def number_of(request: HttpRequest, name: str) -> int | None:
    text = request.GET.get(name, "")
    return int(text) if text.isascii() and text.isdigit() and len(text) < 10 else None


def matching(rows: QuerySet[Any], search: str, *lookups: str) -> QuerySet[Any]:
    """A lookup that ends in `key` ignores accents too, and takes a number whole."""
    found = Q(pk__in=[])
    for lookup in lookups:
        if not lookup.endswith("key"):
            found |= Q(**{f"{lookup}__icontains": search})
        elif name_key(search):
            found |= Q(**{f"{lookup}__contains": name_key(search)})
    return rows.filter(found) if search else rows
