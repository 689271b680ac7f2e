"""The weekly demand's form and routes, and copying a day."""

import json
from io import StringIO

import pytest
from django.core.management import call_command

from irrigation.access.models import Change
from irrigation.district.models import DayDemand, Property
from tests.factories import DATE, DAY, SHEET, issue_day, load_demand
from tests.support.demand import FRIDAY, SATURDAY, THURSDAY, WEDNESDAY, WEEKLY, hours, load_weekly, type_hours
from tests.support.pages import fields_of, submit, words
from tests.support.schedules import A1, A2, B1, sector

pytestmark = pytest.mark.usefixtures("district")
COPY_PAGE = f"/days/{DATE}/demand/copy/"
WORKING_DAYS = {"weekdays": [0, 1, 2, 3, 4]}


def form_of_lot_1():
    return f"/register/weekly/{Property.objects.get(name='Lote 1').pk}/"


def cell(name, date):
    return f"hours{sector(name).get().pk}-{date.weekday()}"


def test_the_form_changes_one_lot_from_a_date(operator):
    load_weekly()
    page = submit(operator, form_of_lot_1(), {cell(A1, DATE): "", cell(A2, SATURDAY): "5", "valid_from": WEDNESDAY})
    assert hours(DATE) == {A1: 4, A2: 2, B1: 3}
    assert hours(DATE + 7 * DAY) == {A2: 2, B1: 3}
    assert hours(SATURDAY) == {A2: 5}
    assert "Setor 2: Tue, Thu 2 h; Sat 5 h from 2027-03-10" in words(page)
    assert "sáb 5 h" in Change.objects.latest("pk").details


def test_bad_hours_are_named_and_nothing_typed_is_lost(operator):
    load_weekly()
    page = submit(operator, form_of_lot_1(), {cell(A1, DATE): "25", cell(A2, SATURDAY): "5"})
    assert "Setor 1, Tue: Hours are whole numbers from 0 to 24." in words(page)
    assert fields_of(page)[cell(A2, SATURDAY)] == "5"
    assert hours(SATURDAY) == {}


def test_a_form_does_not_overwrite_a_change_unawares(operator):
    load_weekly()
    opened = fields_of(operator.get(form_of_lot_1()))
    load_weekly(WEEKLY.replace(";4;", ";6;"))
    assert "Someone else changed" in words(operator.post(form_of_lot_1(), opened))
    assert hours()[A1] == 6


def test_a_day_is_repeated_every_week_without_its_one_off_changes(operator):
    load_demand()
    type_hours(A1, 0)
    submit(operator, COPY_PAGE, WORKING_DAYS | {"weekly": ""})
    assert hours(FRIDAY + 70 * DAY) == {A1: 4, A2: 2, B1: 3}
    assert hours(SATURDAY) == {}


def test_a_day_is_copied_to_some_days_with_what_was_typed_if_asked(operator):
    load_demand()
    type_hours(A1, 1)
    submit(operator, COPY_PAGE, WORKING_DAYS | {"last_day": SATURDAY, "with_typed_hours": "on"})
    assert [day.date for day in DayDemand.objects.order_by("date")] == [DATE, WEDNESDAY, THURSDAY, FRIDAY]
    assert hours(FRIDAY) == {A1: 1, A2: 2, B1: 3}


def test_a_copy_replaces_a_sheet_only_if_told_to(operator):
    load_demand()
    load_demand(SHEET.replace(";4\n", ";6\n"), WEDNESDAY)
    fields = WORKING_DAYS | {"last_day": THURSDAY}
    assert "have a sheet already: 2027-03-10" in words(submit(operator, COPY_PAGE, fields))
    assert hours(WEDNESDAY)[A1] == 6
    submit(operator, COPY_PAGE, fields | {"replaces": "on"})
    assert hours(WEDNESDAY)[A1] == 4


def test_a_copy_needs_a_last_day(operator):
    load_demand()
    assert "Give a last day" in words(submit(operator, COPY_PAGE, WORKING_DAYS))


def test_the_pages_of_a_day_with_no_water_open(operator):
    load_weekly()
    issue_day(SATURDAY)
    for tab in "", "demand/", "orders/", "versions/", "what-if/", "timetable.pdf", "timetable.csv", "demand.csv":
        assert operator.get(f"/days/{SATURDAY}/{tab}").status_code == 200, tab
    assert operator.get(f"/reports/?first={SATURDAY}&last={SATURDAY}").status_code == 200


def test_the_api_takes_and_gives_it(api):
    row = {"property": "Lote 1", "sector": "Setor 1", "flow_m3h": 10, "power_kw": 3, "hours": 4, "days": "Mon-Fri"}
    assert api.send(f"standing/?valid_until={FRIDAY}", [row]).json()["counts"]["sectors"] == 1
    assert api.read("standing/").json()["results"][0]["valid_until"] == str(FRIDAY)
    [planned] = api.read(f"demand/{DATE}/?sector={sector(A1).get().pk}").json()["results"]
    assert planned["minutes"] == 240
    assert planned["origin"] == "weekly"
    assert api.read(f"demand/{SATURDAY}/").status_code == 404


def test_the_commands_import_it_and_export_a_day_of_it(tmp_path):
    (tmp_path / "week.csv").write_text(WEEKLY)
    call_command("import_data", "standing", str(tmp_path / "week.csv"), stdout=StringIO())
    output = StringIO()
    call_command("export_data", "demand", f"--date={WEDNESDAY}", stdout=output)
    assert [row["minutes"] for row in json.loads(output.getvalue())] == [240, 180]
