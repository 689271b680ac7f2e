"""One page of a long list."""

from typing import Any

from django.core.paginator import Page, Paginator
from django.http import HttpRequest

from irrigation.web.query_parameters import MOST_DIGITS

ROWS_A_PAGE = 50


def page_of(request: HttpRequest, rows: Any, size: int = ROWS_A_PAGE) -> "Page[Any]":
    page_number = request.GET.get("page", "")[:MOST_DIGITS]
    return Paginator(rows, size).get_page(page_number)
