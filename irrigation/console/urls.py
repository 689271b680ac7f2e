from django.contrib.auth.views import LogoutView
from django.urls import path

from irrigation.access.roles import Role, needs
from irrigation.console import accounts, district_settings, import_pages, record_pages, weather_pages
from irrigation.console.record_kinds import KINDS
from irrigation.district.models import Upload
from irrigation.district.models.records import Linked

urlpatterns = [
    path("login/", accounts.Login.as_view(), name="login"),
    path("logout/", needs(Role.VIEWER)(LogoutView.as_view()), name="logout"),
    path("password/", accounts.own_password, name="own-password"),
    path("setup/<slug:key>/", accounts.setup, name="setup"),
    path("access/users/", accounts.users, name="users"),
    path("access/users/new/", accounts.user, name="users-new"),
    path("access/users/<id:pk>/", accounts.user, name="users-edit"),
    path("access/tokens/", accounts.tokens, name="tokens"),
    path("access/tokens/<id:pk>/revoke/", accounts.revoke, name="revoke-token"),
    path("access/audit/", accounts.trail, name="audit"),
    path("rules/district/", district_settings.settings_page, name="district"),
    path("register/sectors/<id:pk>/balance/", weather_pages.sector_balance, name="balance"),
    path("register/all.<sheet:form>", import_pages.register_file, name="register-file"),
    path("days/<date:date>/demand.<sheet:form>", import_pages.demand_file, name="demand-file"),
    path("weather/", weather_pages.weather, name="weather"),
    path("weather/<id:pk>.<sheet:form>", weather_pages.weather_file, name="weather-file"),
    path("files/", import_pages.file_list, name="files"),
    path("files/<id:pk>/", import_pages.original, name="original"),
    path("files/<id:pk>/preview/", import_pages.preview, name="preview"),
]
for each in Upload.Kind:
    urlpatterns += [
        path(f"files/{each}/", import_pages.send_file, {"kind": each}, name=f"send-{each}"),
        path(f"files/{each}/template.<sheet:form>", import_pages.template, {"kind": each}, name=f"{each}-template"),
    ]
for kind in KINDS:
    start, own = f"{kind.section}/{kind.slug}/", {"kind": kind}
    urlpatterns += [
        path(start, record_pages.record_list, own, name=kind.slug),
        path(start + "new/", record_pages.new_record, own, name=f"{kind.slug}-new"),
        path(start + "<id:pk>/", record_pages.one_record, own, name=f"{kind.slug}-edit"),
        path(start + "<id:pk>/remove/", record_pages.remove_record, own, name=f"{kind.slug}-remove"),
    ]
    if issubclass(kind.model, Linked):
        urlpatterns.append(path(start + "<id:pk>/link/", record_pages.new_link, own, name=f"{kind.slug}-link"))
