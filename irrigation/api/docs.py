"""The schema, and a page to read it that loads nothing from elsewhere."""

from django.http import HttpRequest, HttpResponse
from django.shortcuts import render
from drf_spectacular.views import SpectacularAPIView
from rest_framework.negotiation import DefaultContentNegotiation

from irrigation.access.privacy import POLICY


class Schema(SpectacularAPIView):
    content_negotiation_class = DefaultContentNegotiation


def documentation(request: HttpRequest) -> HttpResponse:
    response = render(request, "console/api.html")
    response["Content-Security-Policy"] = POLICY + "; style-src 'self' 'unsafe-inline'; img-src 'self' data:"
    return response
