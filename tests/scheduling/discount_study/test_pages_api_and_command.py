import json

import pytest

from irrigation.district.models import DiscountRule, District, Farmer, Property, Sector
from irrigation.district.record_changes import delete_or_retire
from scheduling.discount_study import worker
from scheduling.farmers.erasure import erase_farmer
from scheduling.farmers.personal_data import personal_data
from scheduling.models import DiscountStudy
from tests.factories import DATE, HEADER, make_user, pdf_pages
from tests.scheduling.management.conftest import manage  # noqa: F401
from tests.support.discount_studies import BY_DAY, LAST_DAY, finished_study, load_days
from tests.support.pages import sheet_rows

PAGE = "/rules/discount-hours/"
PERIOD = {"first_day": str(DATE), "last_day": str(LAST_DAY)}
MARKUP = "=<b>Zé</b>"
SHEET = HEADER + "Lote 1;Ana;S;10;9;4\nLote 2;José;S;10;6;4\nLote 3;José;S;10;3;4\nLote 4;Rui;S;10;1;4\n"


@pytest.fixture
def days(district):
    """Three lots may run only by day, so each gains from the day's hours."""
    load_days(sheet=SHEET)
    Property.objects.exclude(name="Lote 4").update(allowed_hours="08:00-17:00")
    Property.objects.filter(name="Lote 3").update(farmer=Property.objects.get(name="Lote 2").farmer)


@pytest.fixture
def study(days):
    return finished_study()


def work():
    worker.execute(DiscountStudy.objects.latest("pk").pk, lambda progress: None)


def lots_on_new_tariffs():
    return list(Property.objects.exclude(tariff=None).values_list("name", flat=True))


def test_an_operator_asks_follows_reads_and_applies(operator, days):
    assert "21:30-06:00\n00:30-09:00" in operator.get(PAGE).text
    waiting = operator.post(PAGE, PERIOD | {"placements": BY_DAY, "fixed_lots": "lote 03\r\n"}, follow=True)
    assert "Waiting for a worker" in waiting.text
    work()
    address = waiting.request["PATH_INFO"]
    assert "36.00" in operator.get(address).text  # 4 h · 0.6 · (9 + 6) kW
    assert "1 lot has its new hours" in operator.post(address, {"date": DATE, "first": 1}, follow=True).text
    assert lots_on_new_tariffs() == ["Lote 1"]
    assert ">\nLote 3</textarea>" in operator.get(PAGE).text


@pytest.mark.parametrize(
    ("typed", "fault"),
    [
        ({"placements": "12:00-20:30"}, "may not lie within"),
        ({"fixed_lots": "Lote 99"}, "No lot has this name: Lote 99"),
        ({"last_day": "2020-01-01"}, "A period ends after it starts"),
        ({"last_day": str(DATE)}, "needs two days with demand"),
    ],
)
def test_a_faulty_study_is_refused_and_nothing_typed_is_lost(operator, days, typed, fault):
    text = operator.post(PAGE, PERIOD | {"placements": BY_DAY} | typed).text
    assert fault in text
    assert all(value in text for value in typed.values())
    assert not DiscountStudy.objects.exists()


def test_the_rule_is_data(operator, days):
    rule = {"length_minutes": 480, "step_minutes": 60, "most_pieces": 1, "barred_hours": "18h às 21h"}
    seen = operator.get(PAGE + "rule/").context["seen"]
    assert "whole number of steps" in operator.post(PAGE + "rule/", rule | {"length_minutes": 510, "seen": seen}).text
    assert "21:00-05:00" in operator.post(PAGE + "rule/", rule | {"seen": seen}, follow=True).text
    assert DiscountRule.objects.get().barred_hours == "18:00-21:00"


def test_a_viewer_reads_and_changes_nothing(client, study):
    client.force_login(make_user("viewer", "viewer"))
    for path in (PAGE, PAGE + "rule/", f"{PAGE}{study.pk}/"):
        assert 'class="primary"' not in client.get(path).text
        assert client.post(path, {"date": DATE}).status_code == 403
    assert client.post(f"{PAGE}{study.pk}/stop/").status_code == 403


def test_each_farmer_gets_one_page_with_all_their_lots(operator, study):
    ana, jose = pdf_pages(operator.get(f"{PAGE}{study.pk}/requests.pdf"))
    assert all(text in ana for text in ("Ana", "Lote 1", "21:00-06:00", BY_DAY))
    assert all(text in jose for text in ("José", "Lote 2", "Lote 3"))
    assert len(pdf_pages(operator.get(f"{PAGE}{study.pk}/requests.pdf?first=1"))) == 1


def test_names_stay_text(operator, study):
    Property.objects.filter(name="Lote 1").update(name=MARKUP)
    address = f"{PAGE}{study.pk}/"
    assert "<b>Zé" not in operator.get(address).text
    assert MARKUP in pdf_pages(operator.get(address + "requests.pdf"))[0]
    assert list(sheet_rows(operator.get(address + "choices.xlsx"))[0][:5]) == [1, MARKUP, "Ana", "21:00-06:00", BY_DAY]
    assert f";'{MARKUP};" in operator.get(address + "choices.csv").getvalue().decode()


def test_a_farmer_gets_their_choice_and_once_erased_is_not_named(operator, study):
    ana = Farmer.objects.get(name="Ana")
    assert personal_data(ana, "maria")["discount_hours_to_ask_for"][0]["hours_after"] == BY_DAY
    erase_farmer(ana, "maria")
    address = f"{PAGE}{study.pk}/"
    assert "Ana" not in operator.get(address).text + "".join(pdf_pages(operator.get(address + "requests.pdf")))


def test_a_study_does_not_keep_a_lot_from_being_removed(district):
    load_days(sheet=SHEET)
    spare = Property.objects.create(name="Spare")
    Sector.objects.create(property=spare, name="S", flow_m3h=1, power_kw=1)
    finished_study()
    assert delete_or_retire(spare, "maria")


def test_the_api_does_the_same(api, days):
    asked = api.send("discount-studies/", PERIOD | {"placements": [BY_DAY], "most_lots": 2})
    assert asked.status_code == 202
    path = f"discount-studies/{asked.json()['id']}/"
    assert api.read(path + "lots/").status_code == 409
    work()
    findings = api.read(path).json()["findings"]
    assert [point["saving"] for point in findings["curve"]] == [0, 21.6, 36]
    assert [lot["rank"] for lot in api.read(path + "lots/").json()["results"]] == [1, 2, None, None]
    assert len(pdf_pages(api.read(path + "requests.pdf?first=1"))) == 1
    assert api.send(path + "apply/", {"date": str(DATE), "lots": ["Lote 4"]}).status_code == 409
    assert api.send(path + "apply/", {"date": str(DATE), "lots": ["Lote 2"]}).json() == {"lots_changed": 1}
    assert lots_on_new_tariffs() == ["Lote 2"]


def test_the_api_stops_a_study_and_changes_the_rule(api, days):
    asked = api.send("discount-studies/", PERIOD).json()
    assert asked["placements"] == api.read("discount-rule/").json()["suggested_placements"]
    assert api.send(f"discount-studies/{asked['id']}/stop/").json()["state"] == "cancelled"
    assert api.send("discount-rule/", {"length_minutes": 1400}, "patch").status_code == 400
    assert api.send("discount-rule/", {"length_minutes": 480}, "patch").status_code == 200
    assert "the discount lasts 8" in api.send("discount-studies/", PERIOD | {"placements": [BY_DAY]}).json()["detail"]


def test_the_command_does_the_same(manage, days):  # noqa: F811
    District.objects.update(currency="R$")
    out, _err = manage("discount_hours", "study", "--from", DATE, "--until", LAST_DAY, "--fixed", "Lote 3")
    assert "Lots changed: 2. Saving a day: R$\xa036.00" in out
    assert json.loads(manage("discount_hours", "sheet")[0])[0]["saving"] == 21.6
    assert manage("discount_hours", "apply", "--from", DATE)[0].endswith(": 2.\n")
    assert lots_on_new_tariffs() == ["Lote 1", "Lote 2"]


def test_a_misspelt_field_does_not_widen_what_the_api_does(api, study):
    applied = api.send(f"discount-studies/{study.pk}/apply/", {"date": str(DATE), "lot": ["Lote 2"]})
    assert applied.status_code == 400
    assert applied.json()["detail"].startswith("lot: There is no such field")
    assert lots_on_new_tariffs() == []
    assert api.send("discount-studies/", PERIOD | {"fixed": ["Lote 1"]}).status_code == 400


@pytest.mark.parametrize("way", ["page", "api", "command"])
def test_all_but_some_lots_can_be_applied(operator, api, manage, study, way):  # noqa: F811
    if way == "page":
        operator.post(f"{PAGE}{study.pk}/", {"date": DATE, "left_out": "Lote 2"})
    elif way == "api":
        api.send(f"discount-studies/{study.pk}/apply/", {"date": str(DATE), "left_out": ["Lote 2"]})
    else:
        manage("discount_hours", "apply", "--from", DATE, "--except", "Lote 2")
    assert lots_on_new_tariffs() == ["Lote 1", "Lote 3"]


def test_a_lot_that_was_retired_since_is_neither_printed_nor_applied(operator, study):
    Property.objects.filter(name="Lote 1").update(retired=True)
    assert "Lote 1" not in "".join(pdf_pages(operator.get(f"{PAGE}{study.pk}/requests.pdf")))
    operator.post(f"{PAGE}{study.pk}/", {"date": DATE})
    assert lots_on_new_tariffs() == ["Lote 2", "Lote 3"]
