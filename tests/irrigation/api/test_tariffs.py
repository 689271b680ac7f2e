import pytest

from irrigation.district.models import Property, Restriction, Tariff
from scheduling.reports.exports import export_problem
from tests.factories import DATE, DAY, at, issue_day, load_demand

USUAL = "Duas faixas"


def flat(price):
    return [{"starts": "00:00", "ends": "00:00", "energy_price": price}]


@pytest.fixture
def send(operator, district):
    load_demand()

    def request(method, path, body=None):
        return getattr(operator, method)(f"/api/v1/{path}/", body, content_type="application/json")

    return request


def add(send, name, price, **fields):
    response = send("post", "tariffs", {"name": name, "bands": flat(price), **fields})
    assert response.status_code == 201, response.json()
    return f"tariffs/{response.json()['id']}"


def usual_tariff_path():
    return f"tariffs/{Tariff.objects.order_by('pk').first().pk}"


def property_path(name="Lote 2"):
    return f"properties/{Property.objects.get(name=name).pk}"


def default_names(send):
    return {tariff["name"] for tariff in send("get", "tariffs").json()["results"] if tariff["is_default"]}


def first_price(date=DATE):
    return export_problem(date)["energy_price"][0]


def test_a_tariff_that_takes_the_defaults_name_becomes_its_later_prices(send):
    send("patch", add(send, "Nova", 2, valid_from=DATE), {"name": USUAL})
    assert default_names(send) == {USUAL}
    assert first_price() == 2


def test_a_tariff_that_has_lots_cannot_take_the_defaults_name_and_reprice_everyone(send):
    tariff = add(send, "Verde", 2, valid_from=DATE)
    send("patch", property_path(), {"tariff": "Verde"})
    assert send("patch", tariff, {"name": USUAL}).status_code == 400
    assert first_price() == 1


def test_the_default_that_takes_another_tariffs_name_stays_the_default(send):
    add(send, "Nova", 2, valid_from=DATE + DAY)
    assert send("patch", usual_tariff_path(), {"name": "Nova"}).status_code == 200
    assert default_names(send) == {"Nova"}
    assert first_price() == 1


def test_a_new_name_is_for_all_the_tariffs_dates(send):
    add(send, USUAL, 2, valid_from=DATE)
    send("patch", usual_tariff_path(), {"name": "Rural"})
    assert [tariff["name"] for tariff in send("get", "tariffs").json()["results"]] == ["Rural", "Rural"]
    assert first_price() == 2


def test_a_name_in_another_case_is_the_same_tariff(send):
    add(send, USUAL.upper(), 2, valid_from=DATE)
    assert first_price() == 2


def test_two_sets_of_prices_cannot_start_on_one_date(send):
    assert send("post", "tariffs", {"name": USUAL, "bands": flat(2)}).status_code == 400


def test_a_second_default_takes_the_place_of_the_first(send):
    add(send, "Nova", 2, is_default=True)
    assert default_names(send) == {"Nova"}
    assert first_price() == 2


def test_a_property_can_stay_on_the_former_default(send):
    send("patch", property_path(), {"tariff": USUAL})
    add(send, "Nova", 2, is_default=True)
    assert export_problem(DATE)["tariffs"][USUAL][-1] == 0.4


def test_until_a_new_default_starts_the_former_one_is_used_and_the_page_says_so(send, operator):
    add(send, "Nova", 2, is_default=True, valid_from=DATE + DAY)
    assert first_price() == 1
    assert f"so “{USUAL}”, the one before, is used" in operator.get(f"/days/{DATE}/").text


@pytest.mark.parametrize(("method", "body", "status"), [("patch", {"is_default": False}, 400), ("delete", None, 409)])
def test_the_district_is_never_left_with_tariffs_and_no_default(send, method, body, status):
    add(send, "Nova", 2)
    assert send(method, usual_tariff_path(), body).status_code == status
    assert default_names(send) == {USUAL}


def test_removing_the_default_brings_back_the_former_one(send):
    assert send("delete", add(send, "Nova", 2, is_default=True)).status_code == 204
    assert default_names(send) == {USUAL}


def test_a_propertys_tariff_is_read_written_and_listed_by_name(send, operator):
    tariff = add(send, "Alta", 2)
    assert send("patch", property_path(), {"tariff": "Alta"}).json()["tariff"] == "Alta"
    send("patch", tariff, {"name": "Verde"})
    listed = operator.get("/api/v1/properties/", {"tariff": "Verde"}).json()["results"]
    assert [row["name"] for row in listed] == ["Lote 2"]
    assert send("patch", property_path(), {"tariff": ""}).json()["tariff"] == ""


def test_a_property_cannot_name_an_unknown_tariff(send):
    assert send("patch", property_path(), {"tariff": "Alta"}).json()["errors"] == ["tariff: No tariff has this name."]


def test_a_property_whose_tariff_has_lapsed_is_planned_on_the_default_with_a_warning(send, operator):
    add(send, "Alta", 2, valid_until=DATE - DAY)
    send("patch", property_path(), {"tariff": "Alta"})
    assert float(issue_day().cost) == 190.4
    assert f"“Alta” is not valid on {DATE}, so 1 lot is planned on “{USUAL}”" in operator.get(f"/days/{DATE}/").text


@pytest.mark.parametrize("midnight", ["24:00", "24:00:00"])
def test_a_band_may_end_at_24_00(send, midnight):
    bands = [
        {"starts": "00:00", "ends": "21:00", "energy_price": 3},
        {"starts": "21:00", "ends": midnight, "energy_price": 2},
    ]
    assert send("patch", usual_tariff_path(), {"bands": bands}).status_code == 200
    assert export_problem(DATE)["energy_price"] == [3] * 15 + [2] * 3 + [3] * 6


def test_a_restriction_may_end_at_24_00(send):
    send("post", "restrictions", {"kind": "no-abstraction", "starts": f"{DATE}T08:00", "ends": f"{DATE}T24:00"})
    assert Restriction.objects.get().ends == at(0, date=DATE + DAY)
