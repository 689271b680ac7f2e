"""A district that plans by the minute, with times set by hand. Its day starts at 06:00."""

from django.utils import timezone

from irrigation.district.imports.register_import import import_register
from irrigation.district.models import Farmer
from scheduling.schedules.hand_edits import issue_draft, move_sectors
from scheduling.schedules.versions import day_stamp
from scheduling.solver.times import Block
from tests.factories import DATE, HEADER, issue_day, load_demand, make_district, sent
from tests.support.schedules import A1, A2, sector

REGISTER = """\
Lote;Irrigante;Setor;Vazão (m³/h);Potência (kW);Bomba
Lote 1;Ana;Setor 1;10;3;B1
Lote 1;Ana;Setor 2;20;6;B1
"""
DEMAND = HEADER + "Lote 1;Ana;Setor 1;10;3;2\nLote 1;Ana;Setor 2;20;6;3\n"


def block(on, off):
    """From times of the clock, such as `21:30`."""
    on_minute, off_minute = ((60 * (int(time[:2]) - 6) + int(time[3:])) % 1440 for time in (on, off))
    return Block(on_minute, off_minute or 1440)


NIGHT = {A1: [block("21:30", "23:05")], A2: [block("23:05", "01:20")]}


def make_timed_district():
    district = make_district(timing="minutes", pumps_in_order=True, max_starts=2)
    import_register(sent(REGISTER))
    return district


def issue_times(times, date=DATE):
    """The next version of the day, with these blocks for the sectors of one property."""
    by_id = {sector(name).get().pk: blocks for name, blocks in times.items()}
    move_sectors(date, by_id, False, day_stamp(date), "maria", timezone.now())
    return issue_draft(date, day_stamp(date), "maria", "", timezone.now())


def issue_night(date=DATE):
    load_demand(DEMAND, date)
    issue_day(date)
    return issue_times(NIGHT, date)


def link_of(name):
    return f"/f/{Farmer.objects.get(name=name).link_key}/"
