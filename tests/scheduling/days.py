"""Plan, edit and read back the day of `tests.factories`."""

from django.utils import timezone

from irrigation.district.models import Canal, Property, Sector
from scheduling import editing
from scheduling.models import OrderLine
from scheduling.models.schedules import windows_in
from scheduling.versions import current_schedule, day_stamp
from tests.factories import DATE

A1, A2, B1 = "Lote 1 / Setor 1", "Lote 1 / Setor 2", "Lote 2 / Setor 1"


def lines(schedule=None):
    found = OrderLine.objects.filter(order__schedule=schedule or current_schedule(DATE)).select_related("order")
    return {f"{each.order.property_name} / {each.sector_name}": each for each in found}


def windows(schedule=None):
    return {name: windows_in(line.windows) for name, line in lines(schedule).items()}


def causes(schedule=None):
    return {name: line.causes for name, line in lines(schedule).items() if line.causes}


def sector(name):
    lot, own = name.split(" / ")
    return Sector.objects.filter(property__name=lot, name=own)


def canal_for(lot, name="C1", **fields):
    canal = Canal.objects.create(name=name, **fields)
    Property.objects.filter(name=lot).update(canal=canal)
    return canal


def move(name, to, pinned=False, seen=None, author="maria"):
    seen = day_stamp(DATE) if seen is None else seen
    return editing.move_sector(DATE, sector(name).get().pk, list(to), pinned, seen, author, timezone.now())


def issue_draft(reason=""):
    return editing.issue_draft(DATE, day_stamp(DATE), "maria", reason, timezone.now())


def go_back(schedule, reason=""):
    return editing.go_back(schedule, day_stamp(DATE), "maria", reason, timezone.now())


def issue_by_hand(places):
    """The next version, with these sectors in these windows and none pinned."""
    for name in places:
        move(name, [])
    for name, to in places.items():
        move(name, to)
    return issue_draft()
