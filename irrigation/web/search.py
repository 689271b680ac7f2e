"""The search box of a list."""

from typing import Any

from django.db.models import Q, QuerySet
from django.http import HttpRequest

from irrigation.district.models.records import name_key
from irrigation.spreadsheets.cells import as_cell

LONGEST_SEARCH = 120


def search_of(request: HttpRequest) -> str:
    return as_cell(request.GET.get("q", ""))[:LONGEST_SEARCH]


def matching(rows: QuerySet[Any], search: str, *lookups: str) -> QuerySet[Any]:
    """Return the rows in which any lookup holds the search, in any case.

    A lookup that ends in `key` ignores accents too, and takes a number whole.
    """
    if not search:
        return rows
    search_key = name_key(search)
    condition = Q(pk__in=[])  # matches nothing
    for lookup in lookups:
        if not lookup.endswith("key"):
            condition |= Q(**{f"{lookup}__icontains": search})
        elif search_key:
            condition |= Q(**{f"{lookup}__contains": search_key})
    return rows.filter(condition)
