"""The layers of the demand, for the district of `tests.factories`."""

from irrigation.district.day_demand import demand_before_requests, planned_minutes, type_demand
from irrigation.district.imports.weekly_import import import_weekly_demand
from irrigation.district.models import District
from irrigation.district.planned_demand import demand_rows
from irrigation.spreadsheets.weekly_sheet import Period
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
