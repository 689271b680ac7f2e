"""Rain, a broken pump and a cancelled day."""

from decimal import Decimal

import pytest
from django.utils import timezone

from irrigation.access.models import Change
from irrigation.district.imports.register_import import import_register
from irrigation.district.models import District, Event, Farmer, OutorgaMonth, Pump, Sector
from irrigation.refusal import RefusalError
from scheduling.events.recording import record_event
from scheduling.farmers.erasure import erase_farmer
from scheduling.models import Mail, Run, Schedule
from scheduling.planning.arrears import arrears_before
from scheduling.planning.fairness_ledger import credits_before
from scheduling.planning.water_given import ScheduledWater
from scheduling.reports.exports import export_problem
from scheduling.runs.night import attend_the_night
from scheduling.runs.run_requests import request_run
from scheduling.schedules.outdated import is_outdated
from tests.factories import DATE, DAY, HEADER, SHEET, at, issue_day, load_demand, sent
from tests.scheduling.events.conftest import TIMES
from tests.support.events import current, do_queued_runs, lot, minutes, record, take_back, times
from tests.support.schedules import A1, A2, B1, go_back, issue_by_hand, issue_draft, move, sector

NOTHING = {A1: 0, A2: 0, B1: 0}
ALL = {A1: 240, A2: 120, B1: 180}


def rain(**fields):
    return record("rain", **{"first_day": DATE} | fields)


def broken(**fields):
    return record("pump-broken", **{"property": lot("Lote 1"), "first_day": DATE, "last_day": DATE} | fields)


def test_rain_calls_the_day_off_with_nothing_unserved(issued):
    rain()
    assert minutes() == NOTHING
    assert current().unserved_m3 == 0
    assert current().called_off_m3 == 170
    assert not is_outdated(District.objects.get(), current(), timezone.now())


def test_calling_off_all_needs_no_worker(issued):
    versions = record_event(Event(kind="rain", first_day=DATE), "maria", timezone.now()).versions
    assert versions.issued == [current()]
    assert versions.runs == []


def test_rain_in_mid_day_leaves_what_has_begun(issued, time_machine):
    time_machine.move_to(at(9, 40), tick=False)
    rain()
    assert times() == {A1: [], A2: [], B1: [(120, 240)]}
    assert current().unserved_m3 == 0
    assert current().called_off_m3 == 110


def test_rain_after_midnight_stops_a_pump_in_its_quiet_hours(issued, time_machine):
    Pump.objects.update(quiet_hours="23:00-01:30")
    time_machine.move_to(at(23, 45), tick=False)
    rain()
    assert times() == {A1: [(960, 1080)], A2: [], B1: TIMES[B1]}


def test_rain_on_a_canal_reaches_its_branches_and_nobody_else(canal):
    rain(canal=canal)
    assert times() == TIMES | {B1: []}
    assert current().changed_orders == 1


def test_a_part_is_called_off_to_the_nearest_step(issued):
    rain(percent=50)
    assert minutes() == {A1: 120, A2: 60, B1: 90 if issued.day.is_by_the_minute else 120}
    assert current().unserved_m3 == 0
    assert current().called_off_m3 == 170 - current().volume_m3


def test_what_has_run_counts_towards_the_part_that_is_left(issued, time_machine):
    time_machine.move_to(at(9, 40), tick=False)
    rain(percent=50)
    assert times()[B1] == [(120, 240)]
    assert minutes()[A1] == 120


def test_two_rains_are_not_added_up(issued):
    rain(percent=25)
    rain(percent=50)
    assert minutes()[A1] == 120
    assert [stored.called_off_m3 > 0 for stored in current().stored_restrictions] == [False, True]


def test_a_broken_pump_after_some_rain_keeps_the_others_shortened(issued):
    rain(percent=50)
    shortened = times()[B1]
    broken()
    assert times() == {A1: [], A2: [], B1: shortened}


def test_an_event_does_not_pass_over_one_whose_run_is_still_waiting(issued):
    record_event(Event(kind="rain", first_day=DATE, percent=25), "maria", timezone.now())
    broken(property=lot("Lote 2"))
    assert minutes()[A1] == 180
    assert minutes()[B1] == 0


def test_a_draft_that_is_being_made_gives_way_to_the_new_version(issued):
    draft_run = request_run(Run(date=DATE, author="ana", purpose=Run.Purpose.DRAFT), timezone.now())
    broken()
    draft_run.refresh_from_db()
    assert draft_run.state == Run.State.CANCELLED
    assert times() == TIMES | {A1: [], A2: []}


def test_a_day_with_only_a_draft_gets_a_new_draft(district):
    load_demand()
    issue_day(purpose=Run.Purpose.DRAFT)
    rain()
    assert current() is None
    assert Schedule.objects.draft(DATE).minutes == 0


def test_before_the_day_is_issued_the_night_plans_with_it(district, now):
    rain(percent=50)
    load_demand()
    assert [row["hours"] for row in export_problem(DATE)["sectors"]] == [2, 1, 2]
    attend_the_night(now)
    do_queued_runs()
    assert minutes() == {A1: 120, A2: 60, B1: 120}


def test_a_reused_demand_does_not_repeat_the_rain(schedule, time_machine):
    rain()
    time_machine.move_to(at(5, 30, DATE + DAY), tick=False)
    attend_the_night(timezone.now())
    do_queued_runs()
    assert minutes(DATE + DAY) == ALL


def test_a_later_import_does_not_undo_it(issued):
    broken()
    load_demand(SHEET.replace("3;4", "3;5"))
    issue_day()
    assert minutes() == NOTHING | {B1: 180}


def test_neither_an_earlier_version_nor_an_earlier_draft_undoes_it(schedule):
    move(B1, [0, 1, 2])
    broken()
    with pytest.raises(RefusalError, match="An event was recorded"):
        issue_draft()
    with pytest.raises(RefusalError, match="An event was recorded"):
        go_back(schedule)


def test_a_day_with_an_event_can_be_edited_by_hand(schedule):
    broken()
    move(B1, [0, 1, 2])
    assert issue_draft().called_off_m3 == 80


def test_a_broken_pump_comes_back_by_itself(issued):
    for date in DATE + DAY, DATE + 2 * DAY:
        load_demand(date=date)
    issue_day(DATE + DAY)
    broken(pump=Pump.objects.get(), last_day=DATE + DAY)
    issue_day(DATE + 2 * DAY)
    assert times() == TIMES | {A1: [], A2: []}
    assert minutes(DATE + DAY) == NOTHING | {B1: 180}
    assert minutes(DATE + 2 * DAY) == ALL


def test_a_register_that_empties_a_broken_pump_keeps_its_event(issued):
    Pump.objects.update(in_order=None, max_starts=None, quiet_hours="")
    event = broken(pump=Pump.objects.get())
    import_register(sent("Lote;Setor;Bomba\nLote 1;Setor 1;Reserva\nLote 1;Setor 2;Reserva\n"))
    assert list(Event.objects.all()) == [event]


def test_the_pump_of_one_sector_breaks_alone(schedule):
    before = times()
    broken(sector=sector(A2).get())
    assert times() == before | {A2: []}


def test_only_those_whose_order_changes_are_told(issued):
    Farmer.objects.update(email="someone@example.org")
    broken()
    assert [mail.farmer.name for mail in Mail.objects.all()] == ["Ana"]


def test_the_water_of_a_broken_pump_goes_to_lots_that_were_cut(district):
    OutorgaMonth.objects.update(daily_m3=100)
    load_demand()
    assert issue_day().unserved_m3 > 0
    broken()
    assert minutes()[B1] == 180
    assert current().unserved_m3 == 0


def test_a_suspended_sector_has_nothing_called_off(district):
    load_demand()
    sector(B1).update(suspended=True)
    issue_day()
    rain()
    assert current().called_off_m3 == 80


def test_water_called_off_is_neither_irrigation_nor_a_turn_for_fairness(district):
    load_demand(HEADER + "Lote 1;Ana;Setor 1;50;30;9\nLote 2;José;Setor 1;50;10;2\nLote 3;Rita;Setor 1;50;10;2\n")
    issue_day()
    broken(property=lot("Lote 2"))
    assert ScheduledWater().volumes_m3(DATE).keys() == {sector(A1).get().pk, sector("Lote 3 / Setor 1").get().pk}
    assert credits_before(DATE + DAY).get(lot("Lote 2").pk, 0) == 0


def test_a_call_off_is_no_cut_and_makes_none_of_a_standing_limit(district):
    load_demand(SHEET + "Lote 3;Rita;Setor 1;60;9;3\n")  # above the whole outorga
    issue_day()
    broken()
    assert current().unserved_m3 == 180
    arrears = arrears_before(DATE + DAY)
    assert not any(arrears.of(record.property_id, record.pk, False) for record in Sector.objects.all())


def test_a_lot_whose_cheap_hours_are_called_off_in_mid_day_is_owed_nothing(schedule, time_machine):
    issue_by_hand({A2: [0, 1]})
    time_machine.move_to(at(12), tick=False)
    broken()
    assert not any(credits_before(DATE + DAY).values())


@pytest.mark.parametrize("percent", [100, 50])
def test_taking_it_back_gives_the_earlier_times_again(issued, percent):
    take_back(rain(percent=percent))
    assert times() == TIMES
    assert current().stored_restrictions == []
    assert not Event.objects.exists()


def test_taken_back_late_it_plans_what_was_lost_in_the_hours_left(issued, time_machine):
    event = rain()
    time_machine.move_to(at(12, 10), tick=False)
    take_back(event)
    assert minutes() == ALL
    assert times()[B1][0][0] >= 390


def test_a_pump_that_is_mended_early_stays_broken_on_the_days_that_are_over(issued, time_machine):
    event = broken(last_day=DATE + 5 * DAY)
    time_machine.move_to(at(10, date=DATE + 2 * DAY), tick=False)
    take_back(event)
    assert Event.objects.get().last_day == DATE + DAY
    with pytest.raises(RefusalError, match="taken back already"):
        take_back(event)


def test_the_same_event_twice_is_one(issued):
    assert rain(percent=100) == rain()
    assert current().version == issued.version + 1


def test_it_is_audited(issued):
    take_back(rain(reason="30 mm"))
    entries = Change.objects.filter(subject__startswith="ocorrência").order_by("pk")
    assert [(entry.author, entry.action) for entry in entries] == [("maria", "added"), ("maria", "removed")]
    assert entries[0].details == "Choveu: todo o distrito, 09/03/2027 (30 mm)"


def test_an_erased_farmer_leaves_the_reasons(issued):
    Farmer.objects.filter(name="Ana").update(name="Ana Prates")
    broken(reason="Ana Prates called")
    rain(percent=50, reason="says Ana Prates")
    erase_farmer(Farmer.objects.get(name="Ana Prates"), "maria")
    for model in Event, Schedule, Run, Change:
        assert "Prates" not in str(list(model.objects.values())), model


def test_volumes_stay_exact(district):
    District.objects.update(timing="minutes")
    load_demand(HEADER + "Lote 1;Ana;Setor 1;10;3;1:10\n")
    issue_day()
    rain(percent=30)
    assert Sector.objects.get().order_lines.last().minutes == 49
    assert Decimal(str(current().called_off_m3)) == Decimal("3.5")
