"""The weekly demand: a demand sheet whose rows name days of the week and, if they wish, dates of validity."""

import datetime as dt
from collections import defaultdict
from collections.abc import Mapping
from dataclasses import dataclass
from typing import NamedTuple

from irrigation.spreadsheets.date_column import DateColumn
from irrigation.spreadsheets.demand_columns import WEEKLY_VOCABULARY
from irrigation.spreadsheets.demand_sheet import DemandReader, DemandRow
from irrigation.spreadsheets.messages import Message, gettext_noop
from irrigation.spreadsheets.registered_names import SectorDirectory
from irrigation.spreadsheets.sheet import Sheet
from irrigation.spreadsheets.weekdays import parse_weekdays

MOST_ROWS_A_SECTOR = 400


class Period(NamedTuple):
    """Both ends are included. None is an open end."""

    first: dt.date | None = None
    last: dt.date | None = None

    @property
    def earliest(self) -> dt.date:
        return self.first or dt.date.min

    @property
    def latest(self) -> dt.date:
        return self.last or dt.date.max

    def overlaps(self, other: "Period") -> bool:
        return self.earliest <= other.latest and other.earliest <= self.latest


ALWAYS = Period()


class WeeklyRow(NamedTuple):
    demand: DemandRow
    weekdays: int
    period: Period
    number: int  # in the sheet


@dataclass
class WeeklySheet:
    rows: list[WeeklyRow]
    warnings: list[Message]


def read_weekly_demand(
    content: bytes,
    flow_unit: str | None = None,
    directory: SectorDirectory | None = None,
    period: Period = ALWAYS,
    mapping: Mapping[str, str] | None = None,
    by_the_minute: bool = False,
) -> WeeklySheet:
    """Read the whole sheet, or raise TableError with all that is wrong. `period` is for dates that it leaves blank."""
    sheet = Sheet(content, WEEKLY_VOCABULARY.mapped(mapping))
    reader = DemandReader(sheet, flow_unit, directory, by_the_minute)
    starts, ends = DateColumn(sheet, "valid_from"), DateColumn(sheet, "valid_until")
    rows_by_sector: dict[tuple[str, str], list[WeeklyRow]] = defaultdict(list)
    demands = []
    for record in sheet.records:
        demand = reader.row(record)
        weekdays = sheet.read(record, "weekdays", parse_weekdays)
        first = sheet.read(record, "valid_from", starts.parse) or period.first
        last = sheet.read(record, "valid_until", ends.parse) or period.last
        if demand is None:
            continue
        demands.append(demand)
        if demand.minutes is not None and not record.text("weekdays"):
            sheet.blame_blank(record, "weekdays")
        elif demand.minutes is not None and weekdays:
            row = WeeklyRow(demand, weekdays, Period(first, last), record.row.number)
            if _agrees_with_earlier(sheet, row, rows_by_sector[demand.key()]):
                rows_by_sector[demand.key()].append(row)

    left_out = gettext_noop("Rows with no hours, left out of the weekly demand (%(count)s): %(names)s.")
    warnings = reader.finish(demands, left_out) + starts.warnings() + ends.warnings()
    return WeeklySheet([row for rows in rows_by_sector.values() for row in rows], warnings)


def _agrees_with_earlier(sheet: Sheet, row: WeeklyRow, earlier: list[WeeklyRow]) -> bool:
    """A sector may have several rows, for other days or other dates. A fault is noted."""
    fault = None
    same_days = [other for other in earlier if other.weekdays & row.weekdays and other.period.overlaps(row.period)]
    if row.period.latest < row.period.earliest:
        fault = Message(gettext_noop("Row %(row)s is valid until a date before its start."), row=row.number)
    elif same_days:
        template = gettext_noop("Row %(row)s gives its sector a day that row %(other)s gives it too. Keep one of them.")
        fault = Message(template, row=row.number, other=same_days[0].number)
    elif earlier and _figures(earlier[0]) != _figures(row):
        template = gettext_noop("Row %(row)s gives its sector another flow or power than row %(other)s does.")
        fault = Message(template, row=row.number, other=earlier[0].number)
    elif len(earlier) == MOST_ROWS_A_SECTOR:
        template = gettext_noop("Row %(row)s is one more than the %(most)s rows that a sector may have.")
        fault = Message(template, row=row.number, most=MOST_ROWS_A_SECTOR)
    if fault:
        sheet.add_fault(fault)
    return fault is None


def _figures(row: WeeklyRow) -> tuple[object, object]:
    return row.demand.flow_m3h, row.demand.power_kw
