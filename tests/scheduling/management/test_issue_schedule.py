from tests.factories import DATE, at
from tests.support.timetables import issue_by_the_minute


def test_a_day_by_the_minute_that_has_begun_is_told_until_when_it_was_left(db, now, time_machine, manage):
    issue_by_the_minute(language="en")
    time_machine.move_to(at(7, 10), tick=False)
    _summary, warnings = manage("issue_schedule", "--date", DATE)
    assert "It was left as it was until 07:30." in warnings
