from io import StringIO

import pytest
from django.core.management import call_command

from irrigation.district.day_demand import type_demand
from irrigation.district.models import District, Sector
from irrigation.district.reused_demand import latest_reusable_demand
from scheduling.models import Mail, Run, Schedule
from scheduling.runs import worker
from scheduling.runs.night import attend_the_night
from tests.factories import DATE, DAY, HEADER, at, load_demand, make_user
from tests.support.pages import words


def sheet(hours):
    return HEADER + "".join(f"Lote {number};;Setor 1;5;1,5;{hours}\n" for number in range(6))


@pytest.fixture(autouse=True)
def _a_district_that_types(district):
    """Its one sheet is too old to be waited for, and every sector was typed two days ago."""
    District.objects.update(language="en", night_seconds=1)
    make_user("maria", email="maria@district.test")
    load_demand(sheet(4), DATE - 20 * DAY)
    type_hours([4] * 6, DATE - 2 * DAY)


def type_hours(hours, date=DATE):
    sector_ids = Sector.objects.order_by("pk").values_list("pk", flat=True)
    typed = {pk: 60 * length for pk, length in zip(sector_ids, hours, strict=False)}
    type_demand(date, typed, dict.fromkeys(typed), "maria")


def night(time_machine, moment):
    time_machine.move_to(moment, tick=False)
    attend_the_night(moment)
    for run in Run.objects.filter(state="queued", date=DATE):
        worker.execute(run.pk)
    return Schedule.objects.filter(date=DATE).first()


@pytest.mark.parametrize(
    ("hours", "warning"),
    [
        ([0, 0], "only demand is 2 typed sectors, where about 6 were expected"),
        ([0] * 6, "comes to 0 m³"),
        ([1] * 6, "comes to 30 m³, far below the usual 120 m³"),
    ],
)
def test_a_low_day_is_flagged_on_its_page_and_by_the_command(operator, hours, warning):
    type_hours(hours)
    said = StringIO()
    call_command("issue_schedule", date=DATE, stdout=StringIO(), stderr=said)
    assert warning in said.getvalue()
    assert warning in words(operator.get(f"/days/{DATE}/"))


def test_an_ordinary_day_is_not_flagged(operator):
    type_hours([3] * 5)
    assert "Check the demand" not in words(operator.get(f"/days/{DATE}/"))


def test_the_night_waits_and_then_lays_a_few_typed_rows_over_the_latest_demand(time_machine):
    type_hours([0, 1])
    assert night(time_machine, at(2)) is None
    assert night(time_machine, at(4, 30)).hours == 17


def test_with_nothing_to_reuse_a_few_typed_rows_are_not_issued_and_operators_are_told(time_machine):
    District.objects.update(at_cutoff="nothing")
    type_hours([0, 1])
    assert night(time_machine, at(4, 30)) is None
    assert "2 typed sectors" in Mail.objects.get(date=DATE, topic="low-demand").text


def test_the_night_issues_a_whole_day_of_zeros_and_tells_the_operators(time_machine):
    load_demand(sheet(0))
    assert night(time_machine, at(2)).volume_m3 == 0
    assert "0 m³" in Mail.objects.get(date=DATE, topic="low-demand").text


@pytest.mark.parametrize("hours", [[2], [0] * 6])
def test_a_few_typed_rows_or_zeros_are_not_the_latest_demand(hours):
    type_hours(hours, DATE - DAY)
    assert latest_reusable_demand(DATE, 7).date == DATE - 2 * DAY


def test_an_import_names_the_typed_hours_that_stay():
    type_hours([7, 4, 2])
    report = load_demand(HEADER + "Lote 0;;Setor 1;5;1,5;4\nLote 1;;Setor 1;5;1,5;4\n", dry_run=True)
    assert report.warnings == [
        "Hours that were typed by hand stay in place of this file's (2): "
        "Lote 0 / Setor 1 (4 → 7 h), Lote 2 / Setor 1 (– → 2 h). Clear them on the day's Demand tab to use the file's."
    ]
