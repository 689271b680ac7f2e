from irrigation.district.models import Tariff
from scheduling.reports.exports import export_problem
from tests.factories import DATE, load_demand
from tests.support.pages import fields_of

ALL_DAY = {"rows": 1, "row0-days": "all", "row0-starts": "00:00", "row0-ends": "00:00", "row0-water_price": "0"}


def test_later_prices_under_the_defaults_name_are_the_default(operator, district):
    later = {"name": str(Tariff.objects.get()), "valid_from": DATE, "row0-energy_price": "2"}
    assert operator.post("/rules/tariffs/new/", ALL_DAY | later).status_code == 302
    load_demand()
    assert export_problem(DATE)["energy_price"] == [2] * 24


def test_a_band_may_end_at_24_00(operator, district):
    whole_day = {"name": "Outra", "row0-ends": "24:00", "row0-energy_price": "2"}
    assert operator.post("/rules/tariffs/new/", ALL_DAY | whole_day).status_code == 302


def test_a_form_from_before_another_default_was_chosen_is_refused(operator, district):
    path = f"/rules/tariffs/{Tariff.objects.get().pk}/"
    stale = fields_of(operator.get(path))
    operator.post("/rules/tariffs/new/", ALL_DAY | {"name": "Outra", "row0-energy_price": "2", "is_default": "on"})
    assert "Someone else changed this" in operator.post(path, stale).text


def test_a_new_tariff_is_not_free_by_oversight(operator, district):
    assert operator.get("/rules/tariffs/new/").context["rows"][0]["energy_price"].value() is None
    response = operator.post("/rules/tariffs/new/", ALL_DAY | {"name": "Outra", "row0-energy_price": ""})
    assert "This field is required" in response.text
    assert Tariff.objects.count() == 1
