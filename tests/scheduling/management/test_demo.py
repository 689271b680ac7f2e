import re

from django.contrib.auth import authenticate

from scheduling.models import Schedule
from tests.factories import DATE, DAY, at


def run_demo(manage):
    """Returns the password that it prints."""
    out, _err = manage("demo", "--sample", "jaiba", "--no-serve")
    return re.search(r"Password: (\S+)", out)[1]


def test_the_real_sample_is_issued_once_and_gets_a_new_password_each_time(manage, db, time_machine):
    time_machine.move_to(at(15))
    first = run_demo(manage)
    second = run_demo(manage)
    assert list(Schedule.objects.order_by("date").values_list("date", "hours")) == [(DATE, 7471), (DATE + DAY, 7471)]
    assert authenticate(username="demo", password=first) is None
    assert authenticate(username="demo", password=second)
