from io import StringIO

from django.core.management import call_command

from irrigation.district.models import District
from tests.factories import DATE, at
from tests.support.timetables import issue_by_the_minute


def issue_schedule():
    District.objects.update(language="en")
    output = StringIO()
    call_command("issue_schedule", "--date", str(DATE), stdout=output, stderr=output)
    return output.getvalue()


def test_a_day_by_the_minute_that_has_begun_is_told_until_when_it_was_left(db, now, time_machine):
    issue_by_the_minute()
    time_machine.move_to(at(7, 10), tick=False)
    assert "It was left as it was until 07:30." in issue_schedule()
