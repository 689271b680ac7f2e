"""The day of `tests.factories` with a shared pump, at times that are set by hand."""

import datetime as dt

from django.utils import timezone

from irrigation.district.imports.register_import import import_register
from irrigation.district.models import TariffBand
from scheduling.schedules import hand_edits
from scheduling.schedules.versions import day_stamp
from scheduling.solver.times import Block
from tests.factories import DATE, issue_day, load_demand, make_district, sent
from tests.support.schedules import A1, A2, B1, sector

REGISTER = "Lote;Setor;Bomba\nLote 1;Setor 1;Poço\nLote 1;Setor 2;Poço\n"
# Poço runs from 21:30 to 00:25, changing over at 22:40, and Lote 2 from 06:00 to 09:00.
TIMES = {A1: [(930, 1000)], A2: [(1000, 1105)], B1: [(0, 180)]}


def issue_with_a_pump(date=DATE, **district_fields):
    """Energy is cheap from 21:30."""
    make_district(**district_fields)
    TariffBand.objects.filter(starts=dt.time(21)).update(starts=dt.time(21, 30))
    TariffBand.objects.filter(ends=dt.time(21)).update(ends=dt.time(21, 30))
    load_demand(date=date)
    import_register(sent(REGISTER))
    return issue_day(date)


def issue_by_the_minute(date=DATE, times=TIMES, **district_fields):
    issue_with_a_pump(date, timing="minutes", pumps_in_order=True, max_starts=2, **district_fields)
    return issue_times(times, date)


def issue_times(times, date=DATE):
    """The next version, in which all three sectors have these times."""
    for names in [B1], [A1, A2]:
        blocks = {sector(name).get().pk: [Block(*block) for block in times[name]] for name in names}
        hand_edits.move_sectors(date, blocks, False, day_stamp(date), "maria", timezone.now())
    return hand_edits.issue_draft(date, day_stamp(date), "maria", "", timezone.now())
