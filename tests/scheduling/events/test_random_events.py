"""Events of every kind, one after another through the day, in districts that have every rule."""

import random
from decimal import Decimal

import pytest

from irrigation.district.call_offs import sector_ids_under
from irrigation.district.models import Canal, Event, Property, Pump, Sector, SectorDemand
from irrigation.district.operating_day import MINUTE, operating_day
from scheduling.events.recording import cancel_day
from scheduling.models import OrderLine
from scheduling.solver.times import before
from tests.factories import issue_day
from tests.scheduling.planning.test_timed_days import put_on_a_pump
from tests.support.events import current, record, take_back
from tests.support.random_districts import draw_district


def draw_event(rng, date, now):
    canal = rng.choice(Canal.objects.order_by("name"))
    starts = now + rng.randint(-30, 300) * MINUTE
    period = {"starts": starts, "ends": starts + rng.randint(40, 500) * MINUTE}
    days = {"first_day": date, "last_day": date}
    fields_by_kind = {
        "rain": days | {"canal": canal, "percent": rng.choice([100, 30, 60])},
        "pump-broken": days | {"property": rng.choice(Property.objects.order_by("name"))},
        "canal-shut": period | {"canal": canal},
        "power-cut": period | {"canal": rng.choice([None, canal])},
    }
    kind = rng.choice(sorted(fields_by_kind))
    return record(kind, **fields_by_kind[kind])


def lines_of(date):
    return {line.sector_id: line for line in OrderLine.objects.filter(order__schedule=current(date))}


def barred_minutes(event, day):
    if event.starts:
        return range(day.minute_at(event.starts), day.minute_at(event.ends))
    return range(0 if event.percent else day.minute_at(day.ends_at))


@pytest.mark.parametrize("timing", ["hours", "minutes"])
@pytest.mark.parametrize("seed", range(4))
def test_the_past_stays_the_events_hold_and_all_water_is_accounted_for(db, now, time_machine, seed, timing):
    rng = random.Random(seed)
    district, date = draw_district(rng)
    if timing == "minutes":
        district.timing, district.pumps_in_order, district.max_starts = "minutes", True, 2
        district.save()
        put_on_a_pump(Sector.objects.exclude(pump=""))
        Pump.objects.filter(property__name__in=["Lote 2", "Lote 4"]).update(quiet_hours="23:00-05:00")
    day = operating_day(district, date)
    in_use = SectorDemand.objects.filter(sector__suspended=False, sector__property__suspended=False)
    asked_m3 = sum(row.flow_m3h * row.minutes for row in in_use) / 60
    issue_day(date)

    *hours, last_hour = sorted(rng.sample(range(-2, 22), 5))
    for hour in [*hours, last_hour]:
        now = day.starts_at + (60 * hour + 10) * MINUTE
        time_machine.move_to(now, tick=False)
        edge, earlier = day.minutes_begun(now), lines_of(date)
        standing = [event for event in Event.objects.all() if not event.ends or event.ends > now]
        if hour == last_hour:
            assert cancel_day(date, "Flood", "maria", now).versions.issued
        elif standing and rng.random() < 0.3:
            take_back(rng.choice(standing))
        else:
            draw_event(rng, date, now)

        lines, schedule = lines_of(date), current(date)
        for sector_id, line in lines.items():
            assert before(line.times, edge) == before(earlier[sector_id].times, edge)
        for event in Event.objects.all():
            ahead = {minute for minute in barred_minutes(event, day) if minute >= edge}
            for sector_id in sector_ids_under(event):
                assert all(ahead.isdisjoint(range(*block)) for block in lines[sector_id].times)
        accounted_m3 = schedule.volume_m3 + schedule.unserved_m3 + Decimal(str(schedule.called_off_m3))
        assert accounted_m3 == pytest.approx(asked_m3, abs=Decimal("0.02"))
