from scheduling.reports.exports import export_plan
from scheduling.schedules.versions import day_stamp
from tests.factories import DATE
from tests.support.pages import issue_draft, move, words
from tests.support.schedules import B1
from tests.support.timetables import TIMES, issue_by_the_minute, issue_times

PAGE = f"/days/{DATE}/"


def windows():
    return export_plan(DATE)["windows"]["Lote 2 / Setor 1"]


def test_versions_are_compared_and_gone_back_to(operator, schedule):
    first = windows()
    move(operator, "Lote 2", [0, 1, 2])
    issue_draft(operator, reason="José asked")
    text = words(operator.get(PAGE + "versions/"))
    assert "operator José asked" in text
    assert "06:00–09:00" in text
    assert "Lote 1" not in text
    assert "Version 1, replaced" in words(operator.get(PAGE, {"v": 1}))
    again = operator.post(PAGE + "versions/1/again/", {"seen": day_stamp(DATE)}, follow=True)
    assert "Volta à versão 1" in words(again)
    assert windows() == first


def test_versions_differ_by_minutes(operator):
    issue_by_the_minute()
    issue_times(TIMES | {B1: [(0, 175)]})
    assert "Lote 2 Setor 1 06:00–09:00 06:00–08:55 · 5 min not served" in words(operator.get(PAGE + "versions/"))
