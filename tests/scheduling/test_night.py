import pytest

from irrigation.district.models import District, Outorga
from scheduling import runs
from scheduling.models import Run
from scheduling.night import RETRY_AFTER, request_night_runs
from tests.factories import DATE, DAY, at, load_demand


def queued():
    return list(Run.objects.filter(state="queued").order_by("date").values_list("date", flat=True))


@pytest.mark.parametrize(
    ("moment", "dates"), [(at(23, 59, DATE - DAY), []), (at(0), [DATE]), (at(5, 59), [DATE]), (at(12), [])]
)
def test_the_coming_day_is_planned_between_midnight_and_six(district, moment, dates):
    load_demand()
    request_night_runs(moment)
    request_night_runs(moment)
    assert queued() == dates


def test_the_night_waits_for_the_demand(district, now):
    request_night_runs(now)
    assert queued() == []
    load_demand()
    request_night_runs(now)
    assert queued() == [DATE]


def test_the_night_leaves_an_issued_day_alone(schedule, now):
    request_night_runs(now)
    assert queued() == []


def test_a_failed_night_is_tried_again_after_a_pause(district, now):
    load_demand()
    Outorga.objects.all().delete()
    request_night_runs(now)
    runs.execute(Run.objects.get().pk)
    request_night_runs(now + RETRY_AFTER / 2)
    assert queued() == []
    request_night_runs(now + RETRY_AFTER)
    assert queued() == [DATE]


def test_a_day_that_starts_at_midnight_is_planned_the_night_before(district, now):
    District.objects.update(day_start_hour=0)
    load_demand(date=DATE + DAY)
    request_night_runs(now)
    assert queued() == [DATE + DAY]


def test_an_empty_install_has_nothing_to_do(db, now):
    request_night_runs(now)
    assert queued() == []
