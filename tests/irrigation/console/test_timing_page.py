import datetime as dt

import pytest

from irrigation.access.models import Change
from irrigation.district.imports.register_import import import_register
from irrigation.district.models import District, Property, TariffBand
from irrigation.district.timing_effects import PumpCounts
from tests.factories import HEADER, load_demand, make_user, sent
from tests.support.pages import fields_of, submit, words

PAGE = "/rules/district/timing/"
SETTINGS = "/rules/district/"


@pytest.fixture
def administrator(client, db, now):
    client.force_login(make_user("alice", "administrator"))
    client.cookies["django_language"] = "en"
    return client


def timing_and_defaults():
    return District.objects.values_list("timing", "pumps_in_order", "max_starts").get()


def test_a_district_made_in_the_browser_plans_by_the_minute(administrator):
    submit(administrator, SETTINGS, {"name": "Jaíba"})
    assert timing_and_defaults() == ("minutes", True, 2)


def test_the_settings_form_cannot_change_the_timing(administrator, district):
    assert "Saved." in words(submit(administrator, SETTINGS, {"timing": "minutes"}))
    assert District.objects.get().timing == "hours"


def test_an_operator_cannot_switch(operator, district):
    assert operator.post(PAGE, {"timing": "minutes"}).status_code == 403


def test_the_page_counts_the_water_that_rounding_adds(administrator, district):
    load_demand(HEADER + "Lote 1;;A;12;3;1:10\nLote 1;;B;20;6;2\nLote 2;;A;12;3;0:30\n")
    Property.objects.filter(name="Lote 2").update(suspended=True)
    assert "part of an hour 1 / 2 Water that rounding up adds 10 m³" in words(administrator.get(PAGE))


def test_the_page_names_the_edges_on_the_half_hour(administrator, district):
    TariffBand.objects.filter(starts=dt.time(21)).update(starts=dt.time(21, 30))
    Property.objects.create(name="Lote 1", allowed_hours="18:30-06:00")
    Property.objects.create(name="Lote 2", allowed_hours="18:00-06:00")
    assert "21:30 Lots with such allowed hours 1 " in words(administrator.get(PAGE))


def test_the_page_counts_the_pumps_that_follow_the_district(administrator, district):
    header = "Lote;Setor;Vazão (m³/h);Potência (kW);Bomba;Em sequência;Descanso\n"
    import_register(sent(header + "1;A;10;3;B;;\n1;B;10;3;B;;\n2;A;10;3;B;não;23-5\n3;A;10;3;;;\n"))
    expected = PumpCounts(pumps=2, default_order=1, default_starts=2, quiet=1, lone_sectors=1)
    assert administrator.get(PAGE).context["pumps"] == expected


def test_confirming_switches_with_the_usual_defaults_and_is_audited(administrator, district):
    submit(administrator, PAGE, {})
    assert timing_and_defaults() == ("minutes", True, 2)
    assert "programar por: Horas inteiras → Ao minuto" in Change.objects.latest("pk").details


def test_the_usual_defaults_may_be_declined(administrator, district):
    form = fields_of(administrator.get(PAGE)) | {"max_starts": ""}
    del form["pumps_in_order"]
    administrator.post(PAGE, form)
    assert timing_and_defaults() == ("minutes", False, None)


def test_switching_back_keeps_the_pumps_rules(administrator, district):
    submit(administrator, PAGE, {})
    submit(administrator, PAGE, {})
    assert timing_and_defaults() == ("hours", True, 2)


def test_confirming_twice_does_not_switch_back(administrator, district):
    form = fields_of(administrator.get(PAGE))
    administrator.post(PAGE, form)
    administrator.post(PAGE, form)
    assert District.objects.get().timing == "minutes"
