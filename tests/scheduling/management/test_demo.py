import re

from django.contrib.auth import authenticate

from scheduling.management import demo_data
from scheduling.models import Schedule
from tests.factories import DATE, DAY, at


def test_the_real_sample_is_issued_once_and_gets_a_new_password_each_time(manage, db, time_machine, monkeypatch):
    monkeypatch.setattr(demo_data, "SECONDS", 0.3)
    time_machine.move_to(at(15))
    first, second = (
        re.search(r"Password: (\S+)", manage("demo", "--sample", "jaiba", "--no-serve")[0])[1] for _ in range(2)
    )
    assert list(Schedule.objects.order_by("date").values_list("date", "hours")) == [(DATE, 7471), (DATE + DAY, 7471)]
    assert authenticate(username="demo", password=first) is None
    assert authenticate(username="demo", password=second)
