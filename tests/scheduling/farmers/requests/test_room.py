"""A request for time against each limit, and the promise that an accepted one is."""

import datetime as dt
import random

import pytest
from django.utils import timezone

from irrigation.district.models import (
    District,
    Event,
    OutorgaMonth,
    Property,
    Restriction,
    Sector,
    Tariff,
    TariffSeries,
)
from irrigation.district.models.tariffs import Days
from irrigation.refusal import RefusalError
from scheduling.farmers.requests.answers import accept_request, withdraw_request
from scheduling.farmers.requests.room import MOST_SECTORS_A_TRIAL
from tests.factories import DATE, DAY, HEADER, at, issue_day, load_demand
from tests.support.demand import FRIDAY, SATURDAY, THURSDAY, WEDNESDAY, WEEKLY_HEADER, ask, hours, load_weekly
from tests.support.schedules import A1, A2, B1, canal_for, lines, sector


@pytest.fixture(params=["hours", "minutes"], autouse=True)
def _timing(request, district):
    District.objects.update(timing=request.param)


def given_hours():
    return {name: line.minutes / 60 for name, line in lines().items()}


def test_a_pump_has_only_the_hours_in_which_it_may_run():
    load_demand()
    Sector.objects.filter(property__name="Lote 1").update(pump="A")
    Property.objects.update(allowed_hours="20:00-06:00")
    refused = ask(A1, "extra", 5)
    assert refused.state == "refused"
    assert "the pump has no time" in refused.reason
    assert ask(A1, "extra", 4).state == "accepted"


def test_no_sector_runs_for_more_than_a_day():
    load_demand()
    assert ask(A1, "extra", 21).state == "refused"


def test_a_canal_that_cannot_carry_the_sector_is_named():
    load_demand()
    canal_for("Lote 2", capacity_m3h=29)
    assert "the canal “C1” is shut, or gives less" in ask(B1, "extra", 1).reason


def test_the_last_room_of_a_canal_is_given_once():
    load_demand()
    Property.objects.update(canal=canal_for("Lote 1", capacity_m3h=30))
    assert ask(B1, "set", 20).state == "accepted"
    refused = ask(A1, "extra", 1)
    assert refused.state == "refused"
    assert "the canal “C1” has no room for it beside the water that is promised" in refused.reason


@pytest.mark.parametrize("is_room_taken", [False, True])
def test_withdrawing_a_skip_brings_a_promise_back_only_while_it_has_room(is_room_taken, now):
    load_demand()
    Property.objects.update(canal=canal_for("Lote 1", capacity_m3h=30))
    promise, skip = ask(B1, "set", 20), ask("Lote 2", "skip")
    if is_room_taken:
        assert ask(A1, "set", 10).state == "accepted"
        with pytest.raises(RefusalError, match="The water that it freed is promised to others"):
            withdraw_request(skip, "maria", now)
        withdraw_request(promise, "maria", now)
    withdraw_request(skip, "maria", now)
    assert hours()[B1] == (3 if is_room_taken else 20)


def test_the_outorgas_volume_leaves_the_rest_to_an_operator():
    load_demand()
    OutorgaMonth.objects.update(daily_m3=200)
    assert ask(B1, "extra", 1).state == "accepted"
    assert ask(A1, "extra", 1).state == "pending"
    assert ask(A1, "set", 9).state == "refused"


def test_the_days_before_it_use_up_the_months_volume_first():
    load_weekly()
    OutorgaMonth.objects.update(monthly_m3=170 + 130 + 170 + 10)
    assert ask(A1, "extra", 2, first=THURSDAY).state == "pending"
    assert ask(A1, "extra", 1, first=THURSDAY).state == "accepted"
    assert ask(A1, "extra", 1, first=DATE).state == "pending"


def test_a_quota_must_cover_the_days_before_it_and_later_promises():
    load_weekly()
    Property.objects.filter(name="Lote 2").update(monthly_quota_m3=300)
    issue_day()
    refused = ask(B1, "extra", 2, first=THURSDAY)
    assert refused.reason == "With it the lot would need 240 m³, and 210 m³ are left of its quota for the month."
    assert ask(B1, "extra", 1, first=THURSDAY).state == "accepted"
    assert ask(B1, "extra", 1, first=WEDNESDAY).state == "refused"


def test_water_that_an_issued_day_did_not_give_is_not_held_against_the_quota():
    load_weekly()
    Property.objects.filter(name="Lote 2").update(monthly_quota_m3=120)
    Restriction.objects.create(kind="flow-cut", amount=50, starts=at(6), ends=at(6, date=WEDNESDAY))
    issue_day()
    assert given_hours()[B1] == 0
    assert ask(B1, "extra", 1, first=WEDNESDAY).state == "accepted"


def test_a_day_whose_sheet_has_not_come_is_taken_to_be_like_the_latest():
    load_demand()
    OutorgaMonth.objects.update(daily_m3=180)
    assert ask(A1, "extra", 2, first=THURSDAY).state == "pending"
    assert ask(A1, "extra", 1, first=THURSDAY).state == "accepted"


def test_one_bad_day_refuses_the_whole_range():
    load_weekly()
    Event.objects.create(kind="rain", first_day=WEDNESDAY, last_day=WEDNESDAY)
    assert "On 2027-03-10 the district has called" in ask(A1, "extra", 1, last=THURSDAY).reason
    assert hours()[A1] == 4


def test_hours_that_a_tariff_closes_at_weekends_count_on_those_days_alone():
    load_weekly()
    tariff = Tariff.objects.get()
    tariff.bands.all().delete()
    all_day = {"starts": dt.time(0), "ends": dt.time(0), "energy_price": 1, "water_price": 1}
    tariff.bands.create(days=Days.WORKING, **all_day)
    tariff.bands.create(days=Days.OFF, is_closed=True, **all_day)
    assert "On 2027-03-13" in ask(A1, "set", 5, last=SATURDAY).reason
    assert ask(A1, "set", 5, last=FRIDAY).state == "accepted"


def test_a_suspended_sector_is_promised_nothing():
    load_demand()
    sector(A1).update(suspended=True)
    assert ask(A1, "set", 1).state == "refused"


def test_many_sectors_are_judged_by_their_volume():
    count = MOST_SECTORS_A_TRIAL + 7
    load_demand(HEADER + "".join(f"L{number};;S;5;1,5;{4 + (number < 27)}\n" for number in range(count)))
    assert ask("L0 / S", "extra", 1).state == "accepted"  # 1,080 m³: 24 hours of the outorga less one sector's flow
    assert ask("L1 / S", "extra", 1).state == "pending"


def load_night_lots(count=MOST_SECTORS_A_TRIAL + 4):
    """Two hours of 5 m³/h each. Ten hours of the outorga, less one sector's flow, hold 450 m³."""
    load_demand(HEADER + "".join(f"L{number};;S;5;1,5;2\n" for number in range(count)) + "Free;;S;5;1,5;2\n")
    return Property.objects.exclude(name="Free")


@pytest.mark.parametrize("barred_by", ["lot", "sector", "tariff"])
def test_many_sectors_that_crowd_the_same_hours_wait_for_an_operator(barred_by):
    night_lots = load_night_lots()
    if barred_by == "lot":
        night_lots.update(allowed_hours="20:00-06:00")
    elif barred_by == "sector":
        Sector.objects.filter(property__in=night_lots).update(allowed_hours="20:00-06:00")
    else:
        night_lots.update(tariff=night_tariff())
    assert ask("L0 / S", "extra", 1).state == "accepted"
    assert ask("L1 / S", "extra", 4).state == "pending"
    assert ask("Free / S", "extra", 8).state == "accepted"
    assert issue_day().unserved_minutes == 0


def night_tariff():
    series = TariffSeries.objects.create(name="Night")
    tariff = series.tariffs.create(valid_from=DATE - DAY)
    prices = {"energy_price": 1, "water_price": 1}
    tariff.bands.create(starts=dt.time(20), ends=dt.time(6), **prices)
    tariff.bands.create(starts=dt.time(6), ends=dt.time(20), is_closed=True, **prices)
    return series


def test_many_promises_that_fill_the_same_hours_refuse_one_more():
    load_night_lots().update(allowed_hours="20:00-06:00")
    Sector.objects.update(priority=True)
    assert "beside the water that is promised" in ask("L0 / S", "extra", 8).reason


def test_long_runs_cannot_all_keep_out_of_the_hours_of_a_cut():
    """There is volume to spare, but three sectors need 22 hours each, and for 12 the outorga carries two."""
    rows = [f"L{number};;S;5;1,5;{22 * (number < 3)}\n" for number in range(MOST_SECTORS_A_TRIAL + 1)]
    load_demand(HEADER + "".join(rows))
    Restriction.objects.create(kind="flow-cut", amount=80, starts=at(6), ends=at(18))
    assert ask("L5 / S", "set", 20).state == "pending"


@pytest.mark.parametrize("seed", range(3))
def test_what_is_accepted_by_volume_takes_nothing_from_anyone(seed):
    rng = random.Random(seed)
    names = [f"L{number // 2} / S{number % 2}" for number in range(MOST_SECTORS_A_TRIAL + 8)]
    load_demand(HEADER + "".join(f"{name.replace(' / ', ';;')};{rng.choice([4, 5, 6])};1,5;2\n" for name in names))
    Sector.objects.update(pump="A")
    for lot in Property.objects.all():
        lot.allowed_hours = rng.choice(["", "20:00-06:00", "20:00-06:00", "18:00-08:00"])
        lot.save()
    states = {ask(name, "extra", rng.randint(2, 5)).state for name in rng.sample(names, 30)}
    assert {"accepted", "pending"} <= states
    assert issue_day().unserved_minutes == 0


def test_a_promise_is_kept_in_a_shortage_that_comes_later():
    load_demand()
    assert ask(A2, "extra", 2).state == "accepted"
    OutorgaMonth.objects.update(daily_m3=110)
    issue_day()
    assert given_hours()[A2] == 4
    assert given_hours()[B1] < 3


@pytest.mark.parametrize("seed", range(4))
def test_whatever_is_accepted_is_served(seed):
    rng = random.Random(seed)
    names = [f"L{number // 2} / S{number % 2}" for number in range(8)]
    rows = [f"{name.replace(' / ', ';;')};{rng.choice([10, 20, 30])};6;{rng.randint(1, 6)};todos\n" for name in names]
    load_weekly(WEEKLY_HEADER + "".join(rows))
    Sector.objects.filter(property__name__in=["L0", "L1"]).update(pump="A")
    Property.objects.filter(name="L1").update(canal=canal_for("L2", capacity_m3h=30))
    Restriction.objects.create(kind="no-abstraction", starts=at(12), ends=at(18))
    promised = set()
    for name in rng.choices(names, k=8):
        request = ask(name, rng.choice(["set", "extra"]), rng.randint(1, 12))
        if request.state == "pending":
            accept_request(request, "maria", timezone.now())
        if request.state == "accepted":
            promised.add(name)
    issue_day()
    assert promised
    assert {name: given_hours()[name] for name in promised} == {name: hours()[name] for name in promised}
