from tests.factories import DATE, HEADER, at, load_demand, make_district
from tests.support.timetables import issue_by_the_minute


def test_a_day_by_the_minute_that_has_begun_is_told_until_when_it_was_left(db, now, time_machine, manage):
    issue_by_the_minute(language="en")
    time_machine.move_to(at(7, 10), tick=False)
    _summary, warnings = manage("issue_schedule", "--date", DATE)
    assert "It was left as it was until 07:30." in warnings


def test_the_summary_has_the_exact_time(db, now, manage):
    make_district(timing="minutes", language="en")
    load_demand(HEADER + "Lote 1;Ana;Setor 1;10;3;1:10\n")
    summary, _warnings = manage("issue_schedule", "--date", DATE)
    assert "Hours: 1 h 10." in summary
