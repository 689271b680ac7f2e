"""The root of all routes."""

from django.contrib.auth.decorators import login_not_required
from django.urls import include, path, register_converter
from django.views.i18n import set_language

from irrigation.web import error_pages
from irrigation.web.converters import DateConverter, IdConverter, SheetConverter
from irrigation.web.health import healthz

register_converter(DateConverter, "date")
register_converter(IdConverter, "id")
register_converter(SheetConverter, "sheet")

urlpatterns = [
    path("language/", login_not_required(set_language), name="set_language"),
    path("healthz", healthz, name="healthz"),
    path("", include("irrigation.console.urls")),
    path("", include("scheduling.urls")),
    path("api/v1/", include("irrigation.api.urls")),
    path("api/v1/", include("scheduling.api.urls")),
]

handler400 = error_pages.bad_request
handler403 = error_pages.forbidden
handler404 = error_pages.not_found
handler500 = error_pages.server_failed
