"""What a calendar program needs to follow a feed: its address, and answers that it can check cheaply."""

from collections.abc import Callable
from functools import wraps
from http import HTTPStatus
from typing import Any, NamedTuple

from django.http import HttpRequest, HttpResponse
from django.http.response import HttpResponseBase
from django.urls import reverse
from django.utils.cache import get_conditional_response, set_response_etag

View = Callable[..., HttpResponseBase]


class FeedAddresses(NamedTuple):
    plain: str
    webcal: str


def feed_addresses(site: str, link_key: str) -> FeedAddresses:
    address = site + reverse("farmer-calendar", args=[link_key])
    _scheme, _separator, host_and_path = address.partition("://")
    return FeedAddresses(plain=address, webcal=f"webcal://{host_and_path}")


def with_etag(view: View) -> View:
    """The subscriber, and no shared cache, may keep the answer, and must ask each time whether it still holds."""

    @wraps(view)
    def conditional_view(request: HttpRequest, **arguments: Any) -> HttpResponseBase:
        response = view(request, **arguments)
        if not isinstance(response, HttpResponse) or response.status_code != HTTPStatus.OK:
            return response
        response["Cache-Control"] = "private, no-cache"
        del response["Expires"]
        set_response_etag(response)
        return get_conditional_response(request, etag=response["ETag"], response=response) or response

    return conditional_view
