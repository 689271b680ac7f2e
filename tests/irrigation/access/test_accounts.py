import logging

import pytest
from django.contrib.auth.models import User
from django.urls import reverse

from irrigation.access.first_user import setup_key
from irrigation.access.models import Change
from irrigation.access.roles import role_of
from irrigation.district.models import Farmer, Upload
from irrigation.web.log_formatter import DiscreetFormatter
from tests.factories import DATE, make_user

PASSWORD = "uma frase comprida"
NEW_USER = {"username": "rita", "password1": PASSWORD, "password2": PASSWORD}


@pytest.fixture
def administrator(client, district):
    client.force_login(make_user("chefe", "administrator"))
    client.cookies["django_language"] = "en"
    return client


def test_the_first_link_works_once(client, db):
    link = f"/setup/{setup_key()}/"
    assert client.post("/setup/wrong/", NEW_USER).status_code == 404
    assert client.post(link, NEW_USER).status_code == 302
    assert role_of(User.objects.get()) == "administrator"
    assert client.post(link, NEW_USER | {"username": "outra"}).status_code == 404


def test_users_are_managed_in_the_browser_with_a_trail(administrator):
    administrator.post("/access/users/new/", NEW_USER | {"role": "viewer", "is_active": "on"})
    rita = User.objects.get(username="rita")
    administrator.post(f"/access/users/{rita.pk}/", {"username": "rita", "role": "operator", "is_active": "on"})
    rita.refresh_from_db()
    assert role_of(rita) == "operator"
    assert rita.check_password(PASSWORD)
    assert list(Change.objects.order_by("pk").values_list("author", "action")) == [
        ("chefe", "added"),
        ("chefe", "changed"),
    ]
    assert PASSWORD not in administrator.get("/access/audit/").text


def test_a_weak_password_is_refused(administrator):
    weak = {"username": "rita", "role": "viewer", "password1": "123", "password2": "123"}
    assert "too short" in administrator.post("/access/users/new/", weak).text


@pytest.mark.parametrize(("again", "differ"), [("123", False), ("124", True)])
@pytest.mark.parametrize("form", ["new user", "existing user", "own"])
def test_two_weak_passwords_are_said_to_differ_only_if_they_do(administrator, form, again, differ):
    paths = {"new user": "/access/users/new/", "existing user": f"/access/users/{User.objects.get().pk}/"}
    typed = {"password1": "123", "password2": again, "new_password1": "123", "new_password2": again}
    page = administrator.post(
        paths.get(form) or reverse("own-password"), {"username": "rita", "role": "viewer"} | typed
    )
    assert ("passwords differ" in page.text or "didn’t match" in page.text) == differ
    assert "too short" in page.text or differ


def test_the_first_administrators_equal_weak_passwords_are_only_weak(client, db):
    page = client.post(f"/setup/{setup_key()}/", {"username": "rita", "password1": "123", "password2": "123"})
    assert list(page.context["form"].errors) == ["password1"]


def test_an_administrator_cannot_shut_itself_out(administrator):
    user = User.objects.get()
    administrator.post(f"/access/users/{user.pk}/", {"username": "chefe", "role": "viewer"})
    user.refresh_from_db()
    assert role_of(user) == "administrator"
    assert user.is_active


def test_a_private_link_stays_out_of_logs_and_referrers(client, schedule):
    path = f"/f/{Farmer.objects.first().link_key}/"
    assert client.get(path)["Referrer-Policy"] == "no-referrer"
    record = logging.makeLogRecord({"msg": "Internal Server Error: %s", "args": (path + "calendar.ics",)})
    assert DiscreetFormatter().format(record) == "Internal Server Error: /f/…/calendar.ics"


def test_a_farmer_is_exported_then_erased_and_the_volumes_stay(administrator, schedule):
    farmer = Farmer.objects.get(name="José")
    page = f"/register/farmers/{farmer.pk}/"
    link = f"/f/{farmer.link_key}/"
    seen = administrator.get(page).context["seen"]
    administrator.post(page, {"name": "José Silva", "email": "jose@example.org", "seen": seen})
    exported = administrator.get(page + "data.json").getvalue().decode()
    assert all(text in exported for text in ("José Silva", "jose@example.org", "Lote 2", '"volume_m3": 90'))

    administrator.post(page + "erase/")

    held = repr([list(model.objects.values()) for model in (Farmer, Change, schedule.orders.model)])
    assert not any(text in held for text in ("José", "jose", "Silva"))
    assert administrator.get(link).status_code == 404
    assert "José" not in administrator.get(f"/files/{Upload.objects.get().pk}/").getvalue().decode()
    assert administrator.get(f"/api/v1/schedules/{DATE}/").json()["volume_m3"] == 170
    assert schedule.orders.get(property_name="Lote 2").volume_m3 == 90
