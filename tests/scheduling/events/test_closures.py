"""A canal that is shut, and a power cut."""

import pytest

from irrigation.district.models import Event
from scheduling.orders.notes import line_notes
from scheduling.orders.restrictions import restriction_notes
from scheduling.planning.arrears import arrears_before
from tests.factories import DATE, DAY, at, issue_day, load_demand
from tests.scheduling.events.conftest import TIMES
from tests.support.events import current, lot, minutes, record, take_back, times
from tests.support.schedules import A1, A2, B1, lines, sector

NEXT = DATE + DAY


def runs_between(blocks, first, last):
    return any(on < last and first < off for on, off in blocks)


def test_a_shut_canal_moves_its_lots_and_no_others(canal):
    record("canal-shut", canal=canal, starts=at(7), ends=at(13), reason="Cleaning")
    assert not runs_between(times()[B1], 60, 420)
    assert minutes()[B1] == 180
    assert current().changed_orders == 1
    assert current().called_off_m3 == 0
    assert restriction_notes(current()) == ["Canal CP shut, 07:00–13:00: Cleaning."]


def test_in_mid_day_what_has_begun_stays(canal, time_machine):
    time_machine.move_to(at(8, 40), tick=False)
    record("canal-shut", canal=canal, starts=at(8, 40), ends=at(14, 40))
    assert times()[B1][0] == (120, 180)
    assert not runs_between(times()[B1], 180, 520)
    assert minutes()[B1] == 180


def test_one_that_touches_no_order_changes_none(canal):
    record("canal-shut", canal=canal, starts=at(13), ends=at(19))
    assert times() == TIMES
    assert restriction_notes(current()) == ["Canal CP shut, 13:00–19:00."]


def test_a_power_cut_across_midnight_and_the_start_of_a_day_changes_both_days(issued):
    load_demand(date=NEXT)
    issue_day(NEXT)
    event = record("power-cut", starts=at(23), ends=at(8, date=NEXT))
    assert (event.first_day, event.last_day) == (DATE, NEXT)
    assert not runs_between(times()[A1] + times()[A2], 1020, 1440)
    assert times()[B1] == TIMES[B1]
    assert restriction_notes(current()) == ["No power, 23:00–06:00 (Wednesday)."]
    assert restriction_notes(current(NEXT)) == ["No power, 06:00–08:00."]


def test_one_that_ends_as_a_day_begins_does_not_touch_that_day(issued):
    assert record("power-cut", starts=at(23), ends=at(6, date=NEXT)).last_day == DATE


@pytest.mark.parametrize("is_on_a_canal", [False, True])
def test_what_a_power_cut_leaves_unserved_names_it(canal, is_on_a_canal):
    record("power-cut", canal=canal if is_on_a_canal else None, starts=at(7), ends=at(6, date=NEXT))
    assert line_notes(lines()[B1])[-1].endswith("not served: the power is cut.")


def test_what_a_power_cut_leaves_unserved_is_a_cut_to_be_made_up(canal):
    record("power-cut", canal=canal, starts=at(6), ends=at(6, date=NEXT))
    assert arrears_before(NEXT).of(lot("Lote 2").pk, sector(B1).get().pk, False) > 0


def test_a_mistaken_one_is_taken_back_whole(canal):
    record("power-cut", starts=at(12), ends=at(13))  # so that the version before knows of the canals
    take_back(record("canal-shut", canal=canal, starts=at(7), ends=at(13)))
    assert minutes()[B1] == 180
    assert restriction_notes(current()) == ["No power, 12:00–13:00."]


def test_one_that_ends_early_stays_on_record_for_the_hours_that_it_held(canal, time_machine):
    event = record("canal-shut", canal=canal, starts=at(6), ends=at(6, date=NEXT))
    assert minutes()[B1] == 0
    time_machine.move_to(at(11, 45), tick=False)
    take_back(event)
    assert Event.objects.get().ends == at(11, 45)
    assert minutes()[B1] == 180
    assert restriction_notes(current()) == ["Canal CP shut, 06:00–12:00."]
