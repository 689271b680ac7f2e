import datetime as dt
from decimal import Decimal

import pytest

from irrigation.console.record_kinds import RECORD_KINDS
from irrigation.district import models
from tests.factories import at, load_demand
from tests.support.pages import fields_of, submit, words

NEW_RECORDS = {
    "lots": {"name": "Lote 9"},
    "sectors": {"name": "Setor 9", "flow_m3h": "12,5", "power_kw": "3"},
    "pumps": {"name": "Poço", "in_order": "False", "quiet_hours": "23h-5h"},
    "farmers": {"name": "Rita", "email": "rita@example.org"},
    "canals": {"name": "CS-1", "capacity_m3h": "40"},
    "outorgas": {"name": "ANA 2030", "valid_from": "2030-01-01", "row0-flow": "60"},
    "restrictions": {"kind": "flow-cut", "amount": "20", "starts": "2027-03-09T10:00", "reason": "Seca"},
    "tariffs": {"name": "Rural", "row0-energy_price": "0.5"},
    "tariff-flags": {"name": "Amarela", "energy_price": "0.01885"},
    "holidays": {"name": "Padroeira", "date": "2027-08-15"},
    "stations": {"name": "A539"},
}
KINDS_BY_SLUG = {kind.slug: kind for kind in RECORD_KINDS}


def path_of(slug, tail=""):
    return f"/{KINDS_BY_SLUG[slug].section}/{slug}/{tail}"


@pytest.mark.parametrize("slug", NEW_RECORDS)
def test_a_record_is_added_saved_again_unchanged_and_removed(operator, district, slug):
    load_demand()
    records = KINDS_BY_SLUG[slug].model.objects
    name = NEW_RECORDS[slug].get("name", "Seca")
    earlier_pks = list(records.values_list("pk", flat=True))
    property = models.Property.objects.get(name="Lote 1")
    page = words(submit(operator, path_of(slug, f"new/?lot={property.pk}"), NEW_RECORDS[slug]))
    assert "Saved." in page
    assert name in page
    added = records.exclude(pk__in=earlier_pks)
    stored = added.values().get()
    operator.cookies["django_language"] = "pt-br"
    assert "Salvo." in words(submit(operator, path_of(slug, f"{stored['id']}/"), {}))
    assert added.values().get() == stored
    operator.post(path_of(slug, f"{stored['id']}/remove/"))
    assert not added.exists()


@pytest.mark.parametrize("slug", KINDS_BY_SLUG)
def test_an_empty_form_says_what_is_missing(operator, district, slug):
    assert "This field is required." in words(operator.post(path_of(slug, "new/"), {"rows": "x"}))


def test_a_blank_month_repeats_the_one_above(operator, district):
    months = {"row0-flow": "60", "row6-flow": "30", "row6-hours_a_day": "18"}
    submit(operator, path_of("outorgas", "new/"), NEW_RECORDS["outorgas"] | months)
    stored_months = models.OutorgaMonth.objects.filter(outorga__name="ANA 2030").values_list("flow", "hours_a_day")
    assert list(stored_months) == [(60, 24)] * 6 + [(30, 18)] * 6


@pytest.mark.parametrize(
    ("ends", "message"), [("20:30", "no band covers 20:30–21:00"), ("21:30", "two bands cover 21:00–21:30")]
)
def test_gaps_and_overlaps_are_refused_and_the_bands_stay(operator, district, ends, message):
    response = submit(operator, path_of("tariffs", f"{models.Tariff.objects.get().pk}/"), {"row0-ends": ends})
    assert message in words(response)
    assert fields_of(response)["row0-ends"] == ends
    assert models.TariffBand.objects.first().ends == dt.time(21)


def test_a_tariff_starts_from_the_irrigators_discount(operator, district):
    submit(operator, path_of("tariffs", "new/?price=0.8&percent=75&closes_peak=on"), {"name": "Irrigante"})
    bands = models.TariffBand.objects.filter(tariff__series__name="Irrigante")
    assert bands.get(starts="21:30", ends="06:00").energy_price == Decimal("0.2")
    assert bands.get(is_closed=True).days == "working"


def test_a_restriction_is_typed_on_the_districts_clock(operator, district):
    operator.cookies["django_language"] = "pt-br"
    assert "09/03/2027 10:00" in words(submit(operator, path_of("restrictions", "new/"), NEW_RECORDS["restrictions"]))
    assert models.Restriction.objects.get().starts == at(10)


@pytest.mark.parametrize(
    ("typed", "stored"), [("33,5", [33.5]), ("33.5", [33.5]), ("1.200,5", [1200.5]), ("33.000", [])]
)
def test_numbers_in_portuguese(operator, district, typed, stored):
    operator.cookies["django_language"] = "pt-br"
    submit(operator, path_of("canals", "new/"), {"name": "C", "capacity_m3h": typed})
    assert [canal.capacity_m3h for canal in models.Canal.objects.all()] == stored


def test_a_canal_cannot_feed_itself(operator, district):
    main = models.Canal.objects.create(name="Main")
    branch = models.Canal.objects.create(name="Branch", parent=main)
    assert "Saved." not in words(submit(operator, path_of("canals", f"{main.pk}/"), {"parent": branch.pk}))
    main.refresh_from_db()
    assert main.parent is None


def test_two_operators_do_not_overwrite_each_other(operator, district):
    load_demand()
    farmer = models.Farmer.objects.get(name="Ana")
    path = path_of("farmers", f"{farmer.pk}/")
    left_open = fields_of(operator.get(path))
    submit(operator, path, {"code": "17"})
    assert "Someone else changed this" in words(operator.post(path, left_open | {"name": "Ana Maria"}))
    farmer.refresh_from_db()
    assert farmer.name == "Ana"
    assert farmer.code == "17"


def test_a_property_with_history_is_retired_and_a_canal_in_use_stays(operator, schedule):
    property = models.Property.objects.get(name="Lote 1")
    canal = models.Canal.objects.create(name="C")
    submit(operator, path_of("lots", f"{property.pk}/"), {"canal": canal.pk})
    assert "cannot be removed" in words(operator.post(path_of("canals", f"{canal.pk}/remove/"), follow=True))
    assert "it was retired" in words(operator.post(path_of("lots", f"{property.pk}/remove/"), follow=True))
    property.refresh_from_db()
    assert property.retired
    assert property.canal == canal
    assert property.sectors.count() == 2


def test_properties_follow_their_tariff_when_it_is_renamed(operator, district):
    load_demand()
    submit(operator, path_of("tariffs", "new/"), NEW_RECORDS["tariffs"])
    property = models.Property.objects.get(name="Lote 1")
    tariff = models.Tariff.objects.get(series__name="Rural")
    submit(operator, path_of("lots", f"{property.pk}/"), {"tariff": tariff.series_id})
    submit(operator, path_of("tariffs", f"{tariff.pk}/"), {"name": "Verde"})
    property.refresh_from_db()
    assert property.tariff.name == "Verde"
    assert "cannot be removed" in words(operator.post(path_of("tariffs", f"{tariff.pk}/remove/"), follow=True))


def test_a_list_is_searched_without_accents(operator, schedule):
    page = words(operator.get(path_of("lots"), {"q": "JOSE"}))
    assert "Lote 2" in page
    assert "Lote 1" not in page
