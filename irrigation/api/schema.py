"""The schema, and a page to read it that loads nothing from elsewhere."""

import json

from django.http import HttpRequest, HttpResponse
from django.shortcuts import render
from django.utils import translation
from drf_spectacular.generators import SchemaGenerator
from drf_spectacular.renderers import OpenApiJsonRenderer
from drf_spectacular.utils import extend_schema
from rest_framework import views
from rest_framework.request import Request
from rest_framework.response import Response

from irrigation.web.security_headers import CONTENT_SECURITY_POLICY


@extend_schema(exclude=True)
class Schema(views.APIView):
    """Gives the schema as JSON, which a reader of YAML also takes, and in English whoever asks."""

    def get(self, request: Request) -> Response:
        with translation.override("en"):
            schema = SchemaGenerator().get_schema(public=True)  # type: ignore[no-untyped-call]
            return Response(json.loads(OpenApiJsonRenderer().render(schema)))


def documentation(request: HttpRequest) -> HttpResponse:
    response = render(request, "console/api.html")
    response["Content-Security-Policy"] = (
        CONTENT_SECURITY_POLICY + "; style-src 'self' 'unsafe-inline'; img-src 'self' data:"
    )
    return response
