"""The columns and cells of a list of records."""

import datetime as dt
from collections.abc import Sequence
from decimal import Decimal
from typing import Any, NamedTuple

from django.db.models import DecimalField
from django.utils import timezone
from django.utils.formats import date_format
from django.utils.translation import gettext as _

from irrigation.district.models.records import Record
from irrigation.formatting.figures import exact_figure


class Cell(NamedTuple):
    text: str
    is_number: bool


class Row(NamedTuple):
    record: Record
    cells: list[Cell]


class Column:
    def __init__(self, model: type[Record], path: str) -> None:
        """`path` is a field's name or, as in a query, `relation__name`."""
        self.relation, _separator, name = path.rpartition("__")
        owner: Any = model._meta.get_field(self.relation).related_model if self.relation else model
        self.field = owner._meta.get_field(name)
        self.title = self.field.verbose_name
        self.is_number = isinstance(self.field, DecimalField)

    def cell(self, record: Record) -> Cell:
        owner = getattr(record, self.relation) if self.relation else record
        value = getattr(owner, self.field.name)
        if value is not None and self.field.choices:
            value = getattr(owner, f"get_{self.field.name}_display")()
        return Cell(_cell_text(value), self.is_number)


def table_row(record: Record, columns: Sequence[Column]) -> Row:
    return Row(record, [column.cell(record) for column in columns])


def _cell_text(value: object) -> str:
    match value:
        case None:
            return ""
        case dt.datetime():
            return date_format(timezone.localtime(value), "SHORT_DATETIME_FORMAT")
        case dt.date():
            return date_format(value, "SHORT_DATE_FORMAT")
        case bool():
            return _("yes") if value else _("no")
        case Decimal():
            return exact_figure(value)
        case _:
            return str(value)
