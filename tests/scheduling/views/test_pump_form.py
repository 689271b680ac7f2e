import datetime as dt

import pytest

from scheduling.models import Schedule
from scheduling.schedules.versions import day_stamp
from tests.factories import DATE, at, make_user
from tests.support.pages import fields_of, submit, words
from tests.support.schedules import A1, A2, B1, lines, move, sector
from tests.support.timetables import TIMES, issue_by_the_minute, issue_times, issue_with_a_pump

CLOCKS_GO_FORWARD = dt.date(2027, 3, 27)  # in Lisbon, from 01:00 to 02:00 of the next date
CLOCKS_GO_BACK = dt.date(2027, 10, 30)  # from 02:00 to 01:00


@pytest.fixture
def timed(operator):
    return issue_by_the_minute()


def form_path(name=A1, date=DATE):
    return f"/days/{date}/sectors/{sector(name).get().pk}/pump/"


def typed(name, on, off, number=0):
    pk = sector(name).get().pk
    return {f"on-{pk}-{number}": on, f"off-{pk}-{number}": off}


def draft_times(date=DATE):
    return {name: list(line.times) for name, line in lines(Schedule.objects.get(date=date, version=None)).items()}


def drag(client, path, run, start, seen=None):
    return client.post(path, {"seen": seen or day_stamp(DATE), "run": run, "start": start, "pinned": "on"}, follow=True)


def test_another_start_moves_all_the_sectors_of_the_run(operator, timed):
    text = words(submit(operator, form_path(), {"start-930": 900}))
    assert draft_times() == TIMES | {A1: [(900, 970)], A2: [(970, 1075)]}
    assert "Lote 1 / Poço was changed in the draft. Change in cost: +0.90" in text  # 1.5 kWh, from 0.4 to 1


def test_a_form_that_is_only_pinned_keeps_its_times(operator, timed):
    assert "Poço pinned" in words(submit(operator, form_path(A2), {"pinned": "on"}))
    assert draft_times() == TIMES


def test_only_starts_that_leave_room_for_the_run_are_offered(operator, timed):
    text = words(operator.get(form_path()))
    assert "21:00 21:30 · Cheapest energy" in text
    assert "03:00 · Cheapest energy Each sector's own times" in text


@pytest.mark.parametrize(
    ("on", "off", "blocks"),
    [
        ("22:40", "23:05", [(1000, 1025)]),
        ("", "", []),
        ("05:00", "06:00", [(1380, 1440)]),
        ("23:00", "24:00", [(1020, 1080)]),
    ],
)
def test_a_sector_gets_its_own_times_less_time_or_none(operator, timed, on, off, blocks):
    submit(operator, form_path(), typed(A2, on, off))
    assert draft_times() == TIMES | {A2: blocks}


def test_a_sector_gets_one_block_more(operator, timed):
    submit(operator, form_path(), typed(A1, "06:00", "06:45", number=1))
    assert draft_times()[A1] == [(0, 45), (930, 1000)]


@pytest.mark.parametrize(
    ("on", "off", "refusal"),
    [
        ("22:45", "23:30", "A pump starts on the hour or the half hour, and not at 22:45."),
        ("22:30", "23:30", "Its pump runs Lote 1 / Setor 1 at 22:30."),
        ("10:00", "11:00", "after a sector that comes later in its pump's order"),
        ("22:40", "01:00", "more than the 2 h that it is due"),
        ("05:00", "07:00", "turned off after it is turned on, and by 06:00"),
        ("22:40", "", "Give both times, or clear both."),
        ("soon", "23:00", "Enter a valid time."),
    ],
)
def test_a_refusal_names_its_cause_and_keeps_what_was_typed(operator, timed, on, off, refusal):
    changes = typed(A2, on, off) | {"pinned": "on"}
    response = submit(operator, form_path(), changes)
    assert refusal in words(response)
    assert changes.items() <= fields_of(response).items()
    assert "<details open" in " ".join(response.text.split())
    assert Schedule.objects.draft(DATE) is None


def test_a_start_and_a_sectors_times_are_not_changed_at_once(operator, timed):
    response = submit(operator, form_path(), {"start-930": 900} | typed(A2, "22:40", "23:00"))
    assert "and not both at once" in words(response)
    assert Schedule.objects.draft(DATE) is None


def test_what_was_typed_outlives_a_change_to_another_lot(operator, timed):
    fields = fields_of(operator.get(form_path())) | {"start-930": "900"}
    drag(operator, form_path(B1), run=0, start=30)
    refused = operator.post(form_path(), fields)
    assert "The day changed while you had it open" in words(refused)
    operator.post(form_path(), fields_of(refused))
    assert draft_times()[A1] == [(900, 970)]


def test_a_form_for_times_that_have_changed_since_is_shown_afresh(operator, timed):
    fields = fields_of(operator.get(form_path())) | {"start-930": "900"}
    drag(operator, form_path(), run=930, start=960)
    response = operator.post(form_path(), fields, follow=True)
    assert "These times were changed while you had them open." in words(response)
    assert fields_of(response)["start-960"] == "960"


def test_a_drag_moves_one_run_and_leaves_the_other(operator, timed):
    issue_times(TIMES | {A1: [(0, 45), (930, 1000)]})
    drag(operator, form_path(), run=930, start=990)
    assert draft_times() == TIMES | {A1: [(0, 45), (990, 1060)], A2: [(1060, 1165)]}


@pytest.mark.parametrize(("run", "start"), [(1000, 960), (930, 1410), (930, -30), ("x", 0), (930, "")])
def test_a_drag_of_no_run_or_out_of_the_day_is_refused(operator, timed, run, start):
    assert "The day has no such sector or hour." in words(drag(operator, form_path(), run, start))


def test_a_drag_on_a_page_left_open_is_refused(operator, timed):
    seen = day_stamp(DATE)
    drag(operator, form_path(), run=930, start=960)
    assert "The day changed while you had it open" in words(drag(operator, form_path(), 930, 900, seen))


def test_a_later_run_is_moved_after_an_earlier_one_has_begun(operator, timed, time_machine):
    issue_times(TIMES | {A1: [(0, 45), (930, 1000)]})
    time_machine.move_to(at(10))
    submit(operator, form_path(), {"start-930": 960})
    assert draft_times()[A1] == [(0, 45), (960, 1030)]


def test_by_the_minute_a_sectors_address_leads_to_its_pump(operator, timed):
    assert operator.get(form_path(A2).removesuffix("pump/"), {"q": "Ana"}).url == form_path(A2) + "?q=Ana"


def test_in_whole_hours_a_sector_is_dragged_without_the_rest_of_its_pump(operator):
    issue_with_a_pump()
    issue_times({A1: [(0, 60)], A2: [(60, 180)], B1: []})
    drag(operator, form_path(A2).removesuffix("pump/"), run=60, start=120)
    assert draft_times() == {A1: [(0, 60)], A2: [(120, 240)], B1: []}


def test_in_whole_hours_a_sector_keeps_its_pin_when_another_of_its_pump_is_changed(operator):
    issue_with_a_pump()
    issue_times({A1: [(0, 60)], A2: [(60, 180)], B1: []})
    move(A1, [0], pinned=True)
    submit(operator, form_path(), typed(A2, "10:00", "12:00"))
    assert lines(Schedule.objects.draft(DATE))[A1].is_pinned


def test_in_whole_hours_minutes_are_refused(operator):
    issue_with_a_pump()
    assert "07:10 is not one" in words(submit(operator, form_path(B1), typed(B1, "06:00", "07:10")))


def test_a_viewer_cannot_move_a_pump(operator, timed):
    operator.force_login(make_user("viewer", "viewer"))
    assert drag(operator, form_path(), run=930, start=900).status_code == 403


def test_a_time_that_the_clocks_skip_is_refused(operator):
    issue_by_the_minute(CLOCKS_GO_FORWARD, time_zone="Europe/Lisbon")
    response = submit(operator, form_path(date=CLOCKS_GO_FORWARD), typed(A2, "01:30", "02:30"))
    assert "The day has no such time." in words(response)


@pytest.mark.parametrize(
    ("second_ends", "block"), [([], (1140, 1160)), (["off"], (1140, 1220)), (["on", "off"], (1200, 1220))]
)
def test_a_time_that_comes_twice_is_told_apart(operator, second_ends, block):
    issue_by_the_minute(CLOCKS_GO_BACK, time_zone="Europe/Lisbon")
    ticks = {f"{end}-{sector(A2).get().pk}-0-second": "on" for end in second_ends}
    submit(operator, form_path(date=CLOCKS_GO_BACK), typed(A2, "01:00", "01:20") | ticks)
    assert draft_times(CLOCKS_GO_BACK)[A2] == [block]
