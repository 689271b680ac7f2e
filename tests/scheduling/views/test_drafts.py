import pytest

from scheduling.models import Schedule
from scheduling.reports.exports import export_plan
from scheduling.schedules.versions import day_stamp
from tests.factories import DATE, HEADER, at, issue_day, load_demand
from tests.support.pages import issue_draft, move, words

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


def test_a_running_day_offers_a_replan_and_keeps_its_past(operator, schedule, time_machine):
    time_machine.move_to(at(10))
    assert "Replan the rest of the day" in words(operator.get(PAGE))
    assert "An hour that has begun" in words(move(operator, "Lote 2", [0, 1, 2]))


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
