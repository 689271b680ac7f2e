"""A move that lays out one property stores what laying out the whole day would."""

import random
from decimal import Decimal
from unittest import mock

import pytest
from django.db import transaction

from irrigation.district.models import OutorgaMonth, Property, Pump
from irrigation.district.operating_day import MINUTE, operating_day
from irrigation.refusal import RefusalError
from scheduling.models import Run, Schedule
from scheduling.runs.worker import run_here
from scheduling.schedules import hand_edits
from scheduling.schedules.versions import day_stamp
from scheduling.solver.check import BrokenPlanError
from scheduling.solver.times import Block
from tests.factories import DATE, DAY, SHEET, at, issue_day, load_demand
from tests.support.random_districts import draw_district, draw_restriction
from tests.support.schedules import A1, A2, B1, issue_by_hand, move, sector

ROUNDED = {"cost": "0.05", "volume_m3": "0.01", "unserved_m3": "0.01", "energy_kwh": "0.01"}
FLOATS = ("objective", "lower_bound", "baseline_cost", "discount", "full_discount", "flows")
DAY_FIELDS = ("minutes", "cheap_minutes", "unserved_minutes", "hours", "sector_count", "changed_orders", "edits")


def draw_day(rng, kind):
    district, date = draw_district(rng)
    if kind != "hours":
        for property in Property.objects.filter(sectors__pump__iexact="bomba").distinct().order_by("name")[:2]:
            Pump.objects.create(property=property, name="Bomba", max_starts=3)
    if kind == "minutes":
        district.timing = kind
        district.save()
    day = operating_day(district, date)
    draw_restriction(rng, day.starts_at)
    run_here(Run(date=date, author="maria"), lambda: day.starts_at - MINUTE)
    return day


def draw_move(rng, day, now):
    source = Schedule.objects.draft(day.date) or Schedule.objects.current(day.date)
    line = rng.choice(source.lines.order_by("sector"))
    edge, shift = day.minutes_begun(now), rng.choice([-3, -2, -1, 0, 1, 2, 3]) * day.window_minutes
    begun = [block for block in line.times if block.on < edge]
    ahead = [Block(on + shift, off + shift) for on, off in line.times if on >= edge]
    if not line.times:
        ahead = [Block(edge + abs(shift), edge + abs(shift) + 60)]
    return {line.sector_id: begun + (ahead if rng.random() < 0.8 else [])}


def outcome(day, times, is_pinned, now):
    try:
        cost_change = hand_edits.move_sectors(day.date, times, is_pinned, day_stamp(day.date), "maria", now)
    except RefusalError as refusal:
        return str(refusal)
    draft = Schedule.objects.draft(day.date)
    moved = draft.orders.get(lines__sector__in=times)
    figures = {name: getattr(draft, name) for name in (*DAY_FIELDS, *ROUNDED, *FLOATS) if hasattr(draft, name)}
    return figures | {
        "cost_change": cost_change,
        "canals": [canal.flows for canal in draft.stored_canals],
        "order": [vars(moved)[name] for name in ("signature", "since_version", "is_replacement", "cost", "visits")],
        "discount": moved.discount,
        "causes": list(moved.lines.values_list("causes")),
        "lines": list(draft.lines.order_by("sector").values_list("sector", "windows", "exact_times", "is_pinned")),
    }


def within_rounding(expected):
    if isinstance(expected, str):
        return expected
    rounded = {name: pytest.approx(expected[name], abs=Decimal(error)) for name, error in ROUNDED.items()}
    return expected | rounded | {name: pytest.approx(expected[name]) for name in FLOATS if name in expected}


@pytest.mark.parametrize("kind", ["hours", "hours with pump rules", "minutes"])
@pytest.mark.parametrize("seed", range(2))
def test_random_moves_come_out_as_with_the_whole_day(db, now, seed, kind):
    rng = random.Random(seed)
    day = draw_day(rng, kind)
    with mock.patch.object(hand_edits, "amend_draft", wraps=hand_edits.amend_draft) as amend_draft:
        for number in range(12):
            now = day.starts_at + (20 * number - 100) * MINUTE
            times, is_pinned = draw_move(rng, day, now), rng.random() < 0.3
            with transaction.atomic(), mock.patch.object(hand_edits, "_move_within_its_property", return_value=None):
                expected = outcome(day, times, is_pinned, now)
                transaction.set_rollback(True)
            assert outcome(day, times, is_pinned, now) == within_rounding(expected)
    assert amend_draft.called


@pytest.fixture
def night(district):
    load_demand()
    issue_day()
    return issue_by_hand({A1: [15, 16, 17, 18], A2: [19, 20], B1: [0, 1, 2]})


def test_the_days_shortages_follow_the_moves(night):
    move(A1, [15])
    move(B1, [0])
    assert Schedule.objects.draft(DATE).shortages == [["choice", None, 5, 2, 300]]
    move(A1, [15, 16, 17, 18])
    move(B1, [0, 1, 2])
    assert Schedule.objects.draft(DATE).shortages == []


def test_the_checker_too_counts_what_the_others_draw(district, monkeypatch):
    OutorgaMonth.objects.update(flow=45)
    load_demand()
    issue_day()
    issue_by_hand({A1: [15, 16, 17, 18], A2: [19, 20], B1: [0, 1, 2]})
    monkeypatch.setattr("scheduling.solver.usage.Loads.full_limits", lambda *_arguments: iter(()))
    with pytest.raises(BrokenPlanError, match="outorga"):
        move(B1, [19, 20, 21])
    assert Schedule.objects.draft(DATE) is None


def test_a_rule_that_another_property_now_breaks_stops_the_move(night):
    sector(B1).update(allowed_hours="21:00-06:00")
    with pytest.raises(RefusalError, match="no longer keeps the rules"):
        move(A2, [21, 22])


def test_volume_that_another_day_has_taken_stops_the_move(district):
    OutorgaMonth.objects.update(monthly_m3=400)
    load_demand()
    issue_day()
    load_demand(SHEET, DATE + DAY)
    Schedule.objects.filter(pk=issue_day(DATE + DAY).pk).update(volume_m3=235)
    with pytest.raises(RefusalError, match="no longer keeps the rules"):
        move(A2, [])


def test_a_draft_whose_other_move_has_begun_cannot_be_changed(night, time_machine):
    move(B1, [1, 2, 3])
    time_machine.move_to(at(6, 10), tick=False)
    with pytest.raises(RefusalError, match="an hour that has begun"):
        move(A2, [21, 22])
