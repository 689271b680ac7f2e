"""What the records that an operator keeps have in common. Forms and the API both validate by `full_clean`."""

import datetime as dt
import re
import secrets
from collections.abc import Sequence
from decimal import Decimal
from functools import lru_cache
from typing import Any, ClassVar, Self

from django.core.exceptions import ValidationError
from django.core.validators import BaseValidator, MaxValueValidator, MinValueValidator
from django.db import models
from django.utils.translation import gettext_lazy as _

from irrigation.spreadsheets.cells import as_cell
from irrigation.spreadsheets.clock_ranges import parse_hours
from irrigation.spreadsheets.headers import fold
from irrigation.spreadsheets.messages import CellError
from irrigation.spreadsheets.records import MAX_NAME

HOURS_HELP = _("Such as 18:00-06:00, 10:00-12:00. Blank means all day.")
FIRST_YEAR = 1901
LAST_YEAR = 2200
SORTED_DIGITS = 6  # numbers in names are padded to this many, so that they sort by value


def within(least: str | int, most: str | int) -> list[BaseValidator]:
    """Return the validators of a range. A decimal bound is given as text."""
    return [
        MinValueValidator(Decimal(least) if isinstance(least, str) else least),
        MaxValueValidator(Decimal(most) if isinstance(most, str) else most),
    ]


@lru_cache(maxsize=1024)
def name_key(name: str) -> str:
    """Return the key for sorting and searching: it has no case or accents, and puts `Lote 9` before `Lote 10`."""
    return re.sub("[0-9]+", lambda digits: digits.group().lstrip("0").rjust(SORTED_DIGITS, "0"), fold(name))


class NameKeyField(models.TextField):  # type: ignore[type-arg]
    def pre_save(self, model_instance: Any, add: bool) -> str:
        model_instance.key = name_key(model_instance.name)
        return str(model_instance.key)


class Record(models.Model):
    PARTS: ClassVar[str] = ""  # the related name of rows that are saved with it, all at once

    class Meta:
        abstract = True

    def clean(self) -> None:
        """Check the years, and give texts the form that they have in a sheet, so that an export reads back the same."""
        for field in self._meta.concrete_fields:
            value = getattr(self, field.attname)
            if isinstance(field, models.CharField) and value:
                setattr(self, field.attname, self._cleaned(field, value))
            if isinstance(value, dt.date) and not FIRST_YEAR <= value.year <= LAST_YEAR:
                raise ValidationError({field.name: _("Check the year.")})

    def check_parts(self, parts: Sequence[Any]) -> None:
        """Raise ValidationError unless these rows make a whole."""

    def _cleaned(self, field: "models.CharField[str, str]", text: str) -> str:
        try:
            cleaned = parse_hours(text) if field.name.endswith("hours") else as_cell(text)
        except CellError:
            raise ValidationError({field.name: _("Write hours such as 18:00-06:00, 10:00-12:00.")}) from None
        is_too_long = len(cleaned) > (field.max_length or 0)
        is_missing = not cleaned and not field.blank
        if is_too_long or is_missing:
            raise ValidationError({field.name: _("This text is empty or too long.")})
        return cleaned


class Named(Record):
    name = models.CharField(_("name"), max_length=MAX_NAME)
    key = NameKeyField(editable=False, db_index=True, default="")

    class Meta:
        abstract = True

    def __str__(self) -> str:
        return self.name

    def clean(self) -> None:
        super().clean()
        alike = self.name_scope().filter(key=name_key(self.name)).exclude(pk=self.pk)
        taken_names = {name.casefold() for name in alike.values_list("name", flat=True)}
        if self.name.casefold() in taken_names:
            raise ValidationError({"name": _("This name is in use already.")})

    def name_scope(self) -> models.QuerySet[Any]:
        """Return the records from whose names this one's must differ by more than case."""
        return type(self)._default_manager.all()


class Dated(Record):
    """A record that holds between two dates, both included. Either end may be open."""

    valid_from = models.DateField(_("valid from"), null=True, blank=True)
    valid_until = models.DateField(_("valid until"), null=True, blank=True)

    class Meta:
        abstract = True

    def clean(self) -> None:
        super().clean()
        if self.valid_from and self.valid_until and self.valid_until < self.valid_from:
            raise ValidationError({"valid_until": _("The end comes before the start.")})

    @classmethod
    def in_force(cls, among: Sequence[Self], date: dt.date) -> Self | None:
        """Return the record that holds on the date. Where two overlap, it is the one that began later."""
        valid = [record for record in among if (record.valid_from or date) <= date <= (record.valid_until or date)]
        return max(valid, key=lambda record: (record.valid_from or dt.date.min, record.pk), default=None)


class NamedAndDated(Named, Dated):
    """A dated record whose name may be used again with another start."""

    class Meta:
        abstract = True

    def name_scope(self) -> models.QuerySet[Any]:
        return super().name_scope().filter(valid_from=self.valid_from)


def new_link_key() -> str:
    return secrets.token_urlsafe(16)


class Linked(models.Model):
    """A record with a private page. The key is stored as it is, because every printed order carries it."""

    link_key = models.CharField(max_length=32, unique=True, default=new_link_key, editable=False)

    class Meta:
        abstract = True
