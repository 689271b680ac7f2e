"""The estimate of a day against the plan that is then made of it, on districts with every rule drawn at random."""

import random
from collections import Counter
from decimal import Decimal

from django.db import transaction

from irrigation.district.models import Canal, District, OutorgaMonth, Property, Pump, Sector
from irrigation.district.operating_day import DAY, HOUR, operating_day
from scheduling.models import Run
from scheduling.outlook.week import Verdict, week_ahead
from scheduling.runs.worker import run_here
from tests.support.random_districts import draw_district, draw_restriction

SEEDS = range(20)
CLEARLY_CUT = 0.02  # of the demand


def estimate_and_plan(seed):
    rng = random.Random(seed)
    district, date = draw_district(rng)
    _loosen(rng)
    if rng.random() < 0.5:
        District.objects.update(timing="minutes", max_starts=rng.choice([None, 1, 2]))
        for property in Property.objects.order_by("name"):
            rules = {"in_order": rng.random() < 0.5, "quiet_hours": rng.choice(["", "23:00-05:00"])}
            Pump.objects.update_or_create(property=property, name="Bomba", defaults=rules)
    Property.objects.filter(name="Lote 5").update(monthly_quota_m3=rng.choice([None, 60]))
    district.refresh_from_db()
    now = operating_day(district, date).starts_at - HOUR
    if rng.random() < 0.6:
        draw_restriction(rng, now)
    estimate = week_ahead(district, date - DAY)[0]
    return estimate, run_here(Run(date=date, author="maria"), lambda: now).schedule


def _loosen(rng):
    """As they are drawn, nearly all are short."""
    factor = Decimal(rng.choice(["1", "1.5", "2.5"]))
    for month in OutorgaMonth.objects.all():
        month.flow *= factor
        month.daily_m3 = month.monthly_m3 = rng.choice([None, None, None, month.daily_m3])
        month.save()
    for canal in Canal.objects.exclude(capacity_m3h=None):
        canal.capacity_m3h *= factor
        canal.save()
    if rng.random() < 0.5:
        Sector.objects.update(allowed_hours="", crop=None)
        Property.objects.update(allowed_hours="")


def test_no_day_that_fits_is_clearly_cut_and_every_shortage_is_real(db, now):
    verdicts = Counter()
    for seed in SEEDS:
        with transaction.atomic():
            estimate, schedule = estimate_and_plan(seed)
            transaction.set_rollback(True)
        unserved_m3 = float(schedule.unserved_m3)
        verdicts[estimate.verdict] += 1
        assert round(estimate.asked_m3) == round(schedule.volume_m3 + schedule.unserved_m3), seed
        assert estimate.short_m3 <= unserved_m3 + 0.01, seed
        if estimate.verdict == Verdict.FITS:
            assert unserved_m3 <= CLEARLY_CUT * estimate.asked_m3, seed
    assert min(verdicts[Verdict.FITS], verdicts[Verdict.SHORT]) >= 4
