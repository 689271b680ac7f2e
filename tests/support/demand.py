"""The layers of the demand, for the district of `tests.factories`."""

from django.utils import timezone

from irrigation.district.day_demand import demand_before_requests, planned_minutes, type_demand
from irrigation.district.imports.weekly_import import import_weekly_demand
from irrigation.district.models import District, Property, WaterRequest
from irrigation.district.planned_demand import demand_rows
from irrigation.spreadsheets.weekly_sheet import Period
from scheduling.farmers.requests.answers import make_request
from scheduling.farmers.requests.replans import attend_replans
from scheduling.models import Run
from scheduling.runs import worker
from tests.factories import DATE, DAY, HEADER, sent
from tests.support.schedules import sector

WEEKLY_HEADER = HEADER.replace("\n", ";Dias\n")
WEEKLY = WEEKLY_HEADER + (
    "Lote 1;Ana;Setor 1;10;3;4;seg-sex\nLote 1;Ana;Setor 2;20;6;2;ter, qui\nLote 2;José;Setor 1;30;9;3;seg-sex\n"
)
WEDNESDAY, THURSDAY, FRIDAY, SATURDAY = (DATE + days * DAY for days in range(1, 5))


def load_weekly(sheet=WEEKLY, first=None, last=None, **options):
    return import_weekly_demand(sent(sheet, **options), Period(first, last))


def hours(date=DATE):
    """What would be planned."""
    return {f"{row.property} / {row.sector}": row.minutes / 60 for row in demand_rows(date)}


def type_hours(name, typed, date=DATE):
    pk = sector(name).get().pk
    shown = planned_minutes(District.objects.get(), demand_before_requests(date).get(pk))
    type_demand(date, {pk: None if typed is None else 60 * typed}, {pk: shown}, "maria")


def ask(name, kind, hours=None, first=DATE, last=None, author="maria"):
    """Make a request for a sector, or for a property."""
    property_name, _slash, sector_name = name.partition(" / ")
    request = WaterRequest(
        property=Property.objects.get(name=property_name),
        sector=sector(name).get() if sector_name else None,
        kind=kind,
        first_day=first,
        last_day=last or first,
        minutes=None if hours is None else round(60 * hours),
        author=author,
    )
    return make_request(request, timezone.now())


def work_off_requests():
    """As the ticks and the worker do."""
    attend_replans(timezone.now())
    for run in Run.objects.filter(state="queued").order_by("date"):
        worker.execute(run.pk)
    attend_replans(timezone.now())
