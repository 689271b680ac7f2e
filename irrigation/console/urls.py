"""The routes of the console's pages."""

from django.contrib.auth.views import LogoutView
from django.urls import URLPattern, path

from irrigation.access.roles import Role, requires_role
from irrigation.console import (
    audit_page,
    balance_page,
    district_page,
    file_downloads,
    import_pages,
    login_page,
    pump_order,
    record_pages,
    timing_page,
    token_pages,
    user_pages,
    weather_page,
)
from irrigation.console.record_kinds import RECORD_KINDS, RecordKind
from irrigation.district.models import Upload
from irrigation.district.models.records import Linked


def _upload_routes(kind: Upload.Kind) -> list[URLPattern]:
    prefix = f"files/{kind}/"
    arguments = {"kind": kind}
    return [
        path(prefix, import_pages.send_file, arguments, name=f"send-{kind}"),
        path(prefix + "template.<sheet:form>", file_downloads.template_file, arguments, name=f"{kind}-template"),
    ]


def _record_routes(kind: RecordKind) -> list[URLPattern]:
    prefix = f"{kind.section}/{kind.slug}/"
    arguments = {"kind": kind}
    routes = [
        path(prefix, record_pages.record_list, arguments, name=kind.slug),
        path(prefix + "new/", record_pages.new_record, arguments, name=f"{kind.slug}-new"),
        path(prefix + "<id:pk>/", record_pages.edit_record, arguments, name=f"{kind.slug}-edit"),
        path(prefix + "<id:pk>/remove/", record_pages.remove_record, arguments, name=f"{kind.slug}-remove"),
    ]
    if issubclass(kind.model, Linked):
        routes.append(path(prefix + "<id:pk>/link/", record_pages.new_link, arguments, name=f"{kind.slug}-link"))
    return routes


urlpatterns = [
    path("login/", login_page.Login.as_view(), name="login"),
    path("logout/", requires_role(Role.VIEWER)(LogoutView.as_view()), name="logout"),
    path("password/", user_pages.own_password, name="own-password"),
    path("setup/<slug:key>/", user_pages.setup, name="setup"),
    path("access/users/", user_pages.user_list, name="users"),
    path("access/users/new/", user_pages.new_user, name="users-new"),
    path("access/users/<id:pk>/", user_pages.edit_user, name="users-edit"),
    path("access/tokens/", token_pages.token_list, name="tokens"),
    path("access/tokens/<id:pk>/revoke/", token_pages.revoke, name="revoke-token"),
    path("access/audit/", audit_page.audit_trail, name="audit"),
    path("rules/district/", district_page.district_settings, name="district"),
    path("rules/district/timing/", timing_page.switch_timing, name="timing"),
    path("register/pumps/<id:pk>/order/", pump_order.change_order, name="pumps-order"),
    path("register/sectors/<id:pk>/balance/", balance_page.sector_balance, name="balance"),
    path("register/all.<sheet:form>", file_downloads.register_file, name="register-file"),
    path("register/weekly.<sheet:form>", file_downloads.weekly_file, name="weekly-file"),
    path("days/<date:date>/demand.<sheet:form>", file_downloads.demand_file, name="demand-file"),
    path("weather/", weather_page.weather, name="weather"),
    path("weather/<id:pk>.<sheet:form>", file_downloads.weather_file, name="weather-file"),
    path("files/", import_pages.file_list, name="files"),
    path("files/<id:pk>/", file_downloads.original_file, name="original"),
    path("files/<id:pk>/preview/", import_pages.preview, name="preview"),
]
for upload_kind in Upload.Kind:
    urlpatterns += _upload_routes(upload_kind)
for record_kind in RECORD_KINDS:
    urlpatterns += _record_routes(record_kind)
