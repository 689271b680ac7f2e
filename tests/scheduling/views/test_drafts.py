import pytest

from irrigation.district.models import Sector, SectorDemand
from scheduling.models import Run, Schedule
from scheduling.reports.exports import export_plan
from scheduling.runs.worker import execute
from scheduling.schedules.versions import day_stamp
from tests.factories import DATE, HEADER, at, issue_day, load_demand
from tests.support.pages import fields_of, issue_draft, move, words

PAGE = f"/days/{DATE}/"


def windows():
    return export_plan(DATE)["windows"]["Lote 2 / Setor 1"]


def test_a_move_shows_its_cost_and_changes_nothing_until_it_is_issued(operator, schedule):
    before = windows()
    text = words(move(operator, "Lote 2", [0, 1, 2]))
    assert "Change in cost: +16.20" in text  # 27 kWh, from 0.4 to 1
    assert "Orders that change: 1." in text
    assert windows() == before
    assert "Issued, version 2" in words(issue_draft(operator, reason="José asked"))
    assert windows() == [0, 1, 2]


@pytest.mark.parametrize(
    ("wanted", "fields", "rule"),
    [
        ([0, 2, 4], {}, "at most 2 blocks"),
        ([0, 1, 2, 3], {}, "more than the 3 h"),
        ([0, 1, 1], {"dragged": ""}, "cannot lie on another block"),
    ],
)
def test_a_move_that_breaks_a_rule_is_refused_with_it(operator, schedule, wanted, fields, rule):
    assert rule in words(move(operator, "Lote 2", wanted, **fields))
    assert Schedule.objects.count() == 1


def test_a_page_left_open_cannot_overwrite_a_draft(operator, schedule):
    seen = day_stamp(DATE)
    move(operator, "Lote 2", [0, 1, 2])
    assert "The day changed while you had it open" in words(move(operator, "Lote 2", [5, 6, 7], seen=seen))
    assert "The day changed while you had it open" in words(issue_draft(operator, seen=seen))
    issue_draft(operator)
    assert windows() == [0, 1, 2]


def test_a_draft_is_discarded(operator, schedule):
    move(operator, "Lote 2", [0, 1, 2])
    assert "Issued, version 1" in words(issue_draft(operator, discard=""))
    assert Schedule.objects.count() == 1


def test_versions_are_compared_and_gone_back_to(operator, schedule):
    first = windows()
    move(operator, "Lote 2", [0, 1, 2])
    issue_draft(operator, reason="José asked")
    text = words(operator.get(PAGE + "versions/"))
    assert "operator José asked" in text
    assert ("06:00–09:00" in text, "Lote 1" in text) == (True, False)
    assert "Version 1, replaced" in words(operator.get(PAGE, {"v": 1}))
    again = operator.post(PAGE + "versions/1/again/", {"seen": day_stamp(DATE)}, follow=True)
    assert "Back to version 1" in words(again)
    assert windows() == first


def test_a_running_day_offers_a_replan_and_keeps_its_past(operator, schedule, time_machine):
    time_machine.move_to(at(10))
    assert "Replan the rest of the day" in words(operator.get(PAGE))
    assert "An hour that has begun" in words(move(operator, "Lote 2", [0, 1, 2]))


def test_a_what_if_is_compared_and_issues_nothing(operator, schedule):
    operator.post(PAGE + "what-if/", {"method": "auto", "seconds": 1, "flow_m3h": "25"})
    execute(Run.objects.get(purpose=Run.Purpose.WHAT_IF).pk)
    text = words(operator.get(PAGE + "what-if/"))
    assert "Current plan 190.40 m.u. 170 m³ 0 h" in text
    assert "25 m³/h · usual method 89.60 m.u. −100.80 m.u. 80 m³ 3 h" in text
    assert Schedule.objects.count() == 1


def test_a_waiting_run_is_cancelled(operator, schedule):
    operator.post(PAGE + "runs/", {"method": "auto", "seconds": 1})
    run = Run.objects.get(state="queued")
    assert "Plan again" in words(operator.post(f"/days/runs/{run.pk}/end/", follow=True))
    run.refresh_from_db()
    assert run.state == "cancelled"


@pytest.mark.parametrize(("typed", "stored"), [("5", 5), ("0", 0), ("25", 3), ("1.5", 3)])
def test_hours_are_typed_in(operator, schedule, typed, stored):
    sector = Sector.objects.get(property__name="Lote 2")
    form = fields_of(operator.get(PAGE + "demand/", {"q": "Lote 2"}))
    operator.post(PAGE + "demand/", form | {f"hours{sector.pk}": typed})
    assert SectorDemand.objects.get(sector=sector).hours == stored
    assert ("This schedule is outdated." in words(operator.get(PAGE))) == (stored != 3)
    assert sum(each.hours for each in issue_day().orders.all()) == 6 + stored


def test_a_drag_over_the_outorga_is_refused_with_the_hour(operator, district):
    load_demand(HEADER + "Lote 1;Ana;Setor 1;50;30;9\nLote 2;José;Setor 1;50;10;2\n")
    issue_day()
    move(operator, "Lote 2", [12, 13])
    text = words(move(operator, "Lote 2", [14, 15], dragged="", pinned="on"))
    assert "The outorga's flow would be exceeded at 21:00." in text


def test_a_draft_takes_one_move_after_another(operator, schedule):
    move(operator, "Lote 2", [0, 1, 2])
    text = words(move(operator, "Lote 2", [0, 1], pinned="on"))
    assert "Lote 2 / Setor 1 was changed in the draft. Change in cost: −39.00" in text  # 30 m³ and 9 kWh
    assert "Setor 1 pinned 1 h short" in text
