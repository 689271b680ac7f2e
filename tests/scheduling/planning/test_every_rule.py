import random
from contextlib import suppress

import pytest

from irrigation.district.models import Restriction, SectorDemand
from irrigation.district.operating_day import HOUR, operating_day
from irrigation.refusal import RefusalError
from scheduling.models import Run, Schedule
from scheduling.reports.exports import export_plan, export_problem
from scheduling.runs.worker import run_here
from scheduling.schedules import hand_edits
from scheduling.schedules.versions import day_stamp
from scheduling.solver.times import Block
from tests.support.random_districts import Judge, draw_demand, draw_district, draw_restriction


def eventful_day(seed):
    """Yields (judge, schedule, windows begun, whether a run made it) for a plan, two replans and edits between."""
    rng = random.Random(seed)
    district, date = draw_district(rng)
    day = operating_day(district, date)
    for begun in (0, rng.randint(1, 8), rng.randint(9, 20)):
        now = day.edge(begun) - HOUR / 2
        if rng.random() < 0.3:
            Restriction.objects.all().delete()
        if rng.random() < 0.3:
            draw_demand(rng, date)
        for _ in range(rng.randint(1, 2)):
            draw_restriction(rng, now)
        schedule = run_here(Run(date=date, author="maria"), lambda now=now: now).schedule
        judge = Judge(district, schedule)
        yield judge, schedule, begun, True
        for sector in rng.sample(sorted(judge.windows, key=lambda sector: (sector.property.name, sector.name)), 6):
            shift = rng.choice([-2, -1, 1, 2])
            windows = [window if window < begun else window + shift for window in judge.windows[sector]]
            times = {sector.pk: [Block(60 * window, 60 * window + 60) for window in set(windows)]}
            with suppress(RefusalError):
                hand_edits.move_sectors(date, times, rng.random() < 0.5, day_stamp(date), "maria", now)
        if Schedule.objects.draft(date):
            schedule = hand_edits.issue_draft(date, day_stamp(date), "maria", "", now)
            yield Judge(district, schedule), schedule, begun, False


@pytest.mark.parametrize("seed", range(8))
def test_no_version_breaks_a_rule_or_the_past_and_no_run_leaves_an_hour_that_fits(db, now, seed):
    before = None
    for judge, schedule, begun, is_solved in eventful_day(seed):
        assert judge.faults(begun) == []
        assert float(schedule.cost) == pytest.approx(float(judge.cost()), abs=0.006)
        asked = dict(SectorDemand.objects.values_list("sector", "hours"))
        for sector, line in judge.lines.items():
            past = judge.windows[sector] & set(range(begun))
            assert past == (before.windows[sector] if before else set()) & set(range(begun))
            assert line.minutes / 60 + line.unserved_hours == max(
                len(past), 0 if line.is_suspended else asked[sector.pk]
            )
        if is_solved:
            assert judge.would_fit(begun) == []
        before = judge


@pytest.mark.parametrize("seed", range(100, 103))
def test_every_version_passes_the_reference_checker(db, now, judge, seed):
    for _judge, schedule, _begun, _is_solved in eventful_day(seed):
        figures, broken = judge(export_problem(schedule.date), export_plan(schedule.date))
        assert broken == []
        assert figures["unserved_m3"] == pytest.approx(float(schedule.unserved_m3))
