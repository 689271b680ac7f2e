import pytest

from irrigation.district.day_demand import demand_by_sector, type_demand
from irrigation.district.models import District, Sector, SectorDemand
from tests.factories import DATE, SHEET, issue_day, load_demand
from tests.support.pages import fields_of, words

PAGE = f"/days/{DATE}/demand/"


@pytest.fixture
def sector_id(district):
    """Of the first row of two pages. It has 4 hours."""
    load_demand(SHEET + "".join(f"Lote {number};;Setor 1;5;1,5;1\n" for number in range(3, 60)))
    return Sector.objects.get(property__name="Lote 1", name="Setor 1").pk


def press(client, page, changes):
    return client.post(PAGE, fields_of(page) | changes, follow=True)


@pytest.mark.parametrize("button", [{"page": "2"}, {"q": "José", "search": ""}, {"q": "nobody", "enter": ""}])
def test_unsaved_hours_outlive_searching_and_paging(operator, sector_id, button):
    elsewhere = press(operator, operator.get(PAGE), {f"hours{sector_id}": "9"} | button)
    assert f"hours{sector_id}" not in fields_of(elsewhere)
    assert "1 sector are not saved yet" in words(elsewhere)
    assert demand_by_sector(DATE)[sector_id].hours == 4
    assert fields_of(press(operator, elsewhere, {"q": "", "search": ""}))[f"hours{sector_id}"] == "9"
    press(operator, elsewhere, {})
    assert demand_by_sector(DATE)[sector_id].hours == 9


def test_a_refused_save_keeps_what_was_typed_and_names_the_fault(operator, sector_id):
    page = press(operator, operator.get(PAGE), {f"hours{sector_id}": "9", f"hours{sector_id + 1}": "25"})
    assert "Correct: Lote 1 / Setor 2." in words(page)
    assert fields_of(page)[f"hours{sector_id}"] == "9"


def test_hours_that_someone_else_changed_are_shown_and_may_then_be_replaced(operator, sector_id):
    opened = operator.get(PAGE)
    type_demand(DATE, {sector_id: 360}, {sector_id: 240}, "rita")
    refused = press(operator, opened, {f"hours{sector_id}": "9"})
    assert "Lote 1 / Setor 1 (6 h)" in words(refused)
    press(operator, refused, {})
    assert demand_by_sector(DATE)[sector_id].hours == 9


def test_the_search_finds_a_farmer(operator, sector_id):
    sectors = operator.get(PAGE, {"q": "jose"}).context["page"]
    assert [sector.property.name for sector in sectors] == ["Lote 2"]


@pytest.mark.parametrize(("typed", "stored"), [("5", 5), ("0", 0), ("25", 3), ("1.5", 3)])
def test_hours_are_typed_in(operator, schedule, typed, stored):
    sector = Sector.objects.get(property__name="Lote 2")
    form = fields_of(operator.get(PAGE, {"q": "Lote 2"}))
    operator.post(PAGE, form | {f"hours{sector.pk}": typed})
    assert SectorDemand.objects.get(sector=sector).hours == stored
    assert ("This schedule is outdated." in words(operator.get(f"/days/{DATE}/"))) == (stored != 3)
    assert sum(order.hours for order in issue_day().orders.all()) == 6 + stored


@pytest.mark.parametrize(
    ("typed", "stored"),
    [("1:10", 70), ("1h10", 70), ("1 h 10", 70), ("1,5", 90), ("1.5", 90), ("45 min", 45), ("2", 120), ("24:00", 1440)],
)
def test_by_the_minute_a_duration_is_typed_in(operator, sector_id, typed, stored):
    District.objects.update(timing="minutes")
    press(operator, operator.get(PAGE), {f"hours{sector_id}": typed})
    assert demand_by_sector(DATE)[sector_id].minutes == stored


@pytest.mark.parametrize("typed", ["24:01", "70", "1:70", "1:5", "-1", "uma"])
def test_by_the_minute_what_is_no_duration_is_refused(operator, sector_id, typed):
    District.objects.update(timing="minutes")
    assert "such as 2, 1:10 or 45 min" in words(press(operator, operator.get(PAGE), {f"hours{sector_id}": typed}))
    assert demand_by_sector(DATE)[sector_id].minutes == 240


@pytest.mark.parametrize(("timing", "shown"), [("hours", "2"), ("minutes", "1:10")])
def test_minutes_are_shown_as_they_are_planned_and_can_be_replaced(operator, sector_id, timing, shown):
    District.objects.update(timing=timing)
    type_demand(DATE, {sector_id: 70}, {sector_id: 240}, "rita")
    page = operator.get(PAGE)
    assert fields_of(page)[f"hours{sector_id}"] == shown
    press(operator, page, {f"hours{sector_id}": "3"})
    assert demand_by_sector(DATE)[sector_id].minutes == 180
