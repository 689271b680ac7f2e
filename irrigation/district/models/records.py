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


def within(least: str | int, most: str | int) -> list[BaseValidator]:
    return [
        MinValueValidator(Decimal(least) if isinstance(least, str) else least),
        MaxValueValidator(Decimal(most) if isinstance(most, str) else most),
    ]


@lru_cache(maxsize=1024)
def name_key(name: str) -> str:
    """For sorting and searching: no case or accents, and `Lote 9` before `Lote 10`."""
    return re.sub("[0-9]+", lambda digits: digits[0].lstrip("0").rjust(6, "0"), fold(name))


class NameKeyField(models.TextField):  # type: ignore[type-arg]
    def pre_save(self, model_instance: Any, add: bool) -> str:
        model_instance.key = name_key(model_instance.name)
        return str(model_instance.key)


class Record(models.Model):
    PARTS: ClassVar[str] = ""  # the related name of rows that are saved with it, all at once

    class Meta:
        abstract = True

    def clean(self) -> None:
        """Texts get the form that they would have in a sheet, so that an export reads back the same."""
        for field in self._meta.concrete_fields:
            text = getattr(self, field.attname)
            if isinstance(field, models.CharField) and text:
                setattr(self, field.attname, self._cleaned(field, text))
            if isinstance(text, dt.date) and not 1900 < text.year <= 2200:
                raise ValidationError({field.name: _("Check the year.")})

    def check_parts(self, parts: Sequence[Any]) -> None:
        """Raise ValidationError unless these rows make a whole."""

    def _cleaned(self, field: "models.CharField[str, str]", text: str) -> str:
        try:
            cleaned = parse_hours(text) if field.name.endswith("hours") else as_cell(text)
        except CellError:
            raise ValidationError({field.name: _("Write hours such as 18:00-06:00, 10:00-12:00.")}) from None
        if len(cleaned) > (field.max_length or 0) or not (cleaned or field.blank):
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
        others = self.rivals().filter(key=name_key(self.name)).exclude(pk=self.pk).values_list("name", flat=True)
        if self.name.casefold() in map(str.casefold, others):
            raise ValidationError({"name": _("This name is in use already.")})

    def rivals(self) -> models.QuerySet[Any]:
        """Those from which its name must differ by more than case."""
        return type(self)._default_manager.all()


class Dated(Record):
    """Holds between two dates, both included. Either end may be open."""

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
        """Where two overlap, the one that began later."""
        valid = [record for record in among if (record.valid_from or date) <= date <= (record.valid_until or date)]
        return max(valid, key=lambda record: (record.valid_from or dt.date.min, record.pk), default=None)


class NamedAndDated(Named, Dated):
    """A name may be used again with another start."""

    class Meta:
        abstract = True

    def rivals(self) -> models.QuerySet[Any]:
        return super().rivals().filter(valid_from=self.valid_from)


def new_link_key() -> str:
    return secrets.token_urlsafe(16)


class Linked(models.Model):
    """Has a private page. The key is stored as it is, because every printed order carries it."""

    link_key = models.CharField(max_length=32, unique=True, default=new_link_key, editable=False)

    class Meta:
        abstract = True
