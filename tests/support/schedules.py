"""Plan, edit and read back the day of `tests.factories`."""

from django.utils import timezone

from irrigation.district.models import Canal, Property, Sector
from scheduling.models import OrderLine, Schedule
from scheduling.schedules import hand_edits
from scheduling.schedules.versions import day_stamp
from scheduling.solver.times import Block
from scheduling.solver.window_masks import windows_in
from tests.factories import DATE

A1, A2, B1 = "Lote 1 / Setor 1", "Lote 1 / Setor 2", "Lote 2 / Setor 1"


def lines(schedule=None):
    found = OrderLine.objects.filter(order__schedule=schedule or Schedule.objects.current(DATE)).select_related("order")
    return {f"{line.order.property_name} / {line.sector_name}": line for line in found}


def windows(schedule=None):
    return {name: windows_in(line.windows) for name, line in lines(schedule).items()}


def causes(schedule=None):
    return {name: line.causes for name, line in lines(schedule).items() if line.causes}


def sector(name):
    property_name, sector_name = name.split(" / ")
    return Sector.objects.filter(property__name=property_name, name=sector_name)


def canal_for(property_name, name="C1", **fields):
    canal = Canal.objects.create(name=name, **fields)
    Property.objects.filter(name=property_name).update(canal=canal)
    return canal


def move(name, to, pinned=False, seen=None, author="maria"):
    seen = day_stamp(DATE) if seen is None else seen
    blocks = [Block(60 * window, 60 * window + 60) for window in to]
    return hand_edits.move_sectors(DATE, {sector(name).get().pk: blocks}, pinned, seen, author, timezone.now())


def issue_draft(reason=""):
    return hand_edits.issue_draft(DATE, day_stamp(DATE), "maria", reason, timezone.now())


def go_back(schedule, reason=""):
    return hand_edits.go_back(schedule, day_stamp(DATE), "maria", reason, timezone.now())


def issue_by_hand(places):
    """The next version, with these sectors in these windows and none pinned."""
    for name in places:
        move(name, [])
    for name, to in places.items():
        move(name, to)
    return issue_draft()
