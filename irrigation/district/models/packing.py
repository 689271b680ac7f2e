"""The rows of an old day, one a sector, kept as one compressed value until someone asks for them."""

import json
import lzma
from collections.abc import Sequence
from typing import Any

from django.db import models, transaction

from irrigation.district.bulk import ROWS_A_WRITE, analyze_after_write
from irrigation.district.models.register import Sector

Columns = dict[str, list[Any]]  # by the fields' `attname`


class PackedSector(models.Model):
    """Protects a sector that packed rows name, as those rows would."""

    sector = models.OneToOneField(Sector, models.PROTECT, primary_key=True, related_name="packed")


class Pack(models.Model):
    """Rows without their ids. A subclass has a one-to-one key to their owner, with the related name `pack`."""

    content = models.BinaryField()  # `Columns`, as JSON in xz

    class Meta:
        abstract = True


class PackableDay(models.Model):
    """The owner of rows that are packed when they are old. Whatever reads them calls `unpack` first."""

    # While this is null the rows are in their table. It is set well ahead, so a reader who saw null has time to finish.
    packed_from = models.DateTimeField(null=True, blank=True, editable=False)

    class Meta:
        abstract = True

    def rows_in_table(self) -> models.QuerySet[Any]:
        raise NotImplementedError

    def unpack(self) -> None:
        """Put the rows back in their table, and put off their packing."""
        if self.packed_from is None:
            return
        with transaction.atomic():
            self._own_row().update(packed_from=None)  # which also makes a second reader wait
            if columns := self._packed_columns():
                model = self.rows_in_table().model
                names = list(columns)
                rows = [model(**dict(zip(names, values, strict=True))) for values in self._parsed(columns, names)]
                model._default_manager.bulk_create(rows, batch_size=ROWS_A_WRITE)
                analyze_after_write(len(rows), model)
            self._packs().delete()
        self.packed_from = None

    def row_values(self, *names: str) -> list[tuple[Any, ...]]:
        """Read these columns wherever the rows are. It is for going through many days, which it leaves packed."""
        rows = self.rows_in_table().order_by("pk").values_list(*names)
        if in_table := list(rows):
            return in_table
        if columns := self._packed_columns():
            return self._parsed(columns, names)
        return list(rows.all())  # they may have been unpacked meanwhile

    @transaction.atomic
    def pack_rows(self) -> None:
        """Does nothing if the rows have been asked for since this was read. The caller holds the district's lock."""
        is_still_due = self._own_row().filter(packed_from=self.packed_from).select_for_update().exists()
        if not (self.packed_from and is_still_due) or self._packs().exists():
            return
        rows = self.rows_in_table()
        names = [field.attname for field in rows.model._meta.concrete_fields if not field.primary_key]
        values = list(rows.order_by("pk").values_list(*names))
        columns = {name: [row[place] for row in values] for place, name in enumerate(names)}
        text = json.dumps(columns, default=str, separators=(",", ":"))
        self._packs().create(pk=self.pk, content=lzma.compress(text.encode()))

        unprotected_ids = set(columns["sector_id"]).difference(PackedSector.objects.values_list("pk", flat=True))
        PackedSector.objects.bulk_create([PackedSector(pk) for pk in unprotected_ids], batch_size=ROWS_A_WRITE)
        rows.delete()

    def _own_row(self) -> models.QuerySet[Any]:
        return type(self)._default_manager.filter(pk=self.pk)

    def _packs(self) -> models.QuerySet[Any]:
        model: Any = self._meta.get_field("pack").related_model
        packs: models.QuerySet[Any] = model.objects.filter(pk=self.pk)
        return packs

    def _packed_columns(self) -> Columns:
        pack = self._packs().first()
        return json.loads(lzma.decompress(pack.content)) if pack else {}

    def _parsed(self, columns: Columns, names: Sequence[str]) -> list[tuple[Any, ...]]:
        """A field that was added after the rows were packed has its default."""
        row_count = len(columns["sector_id"])
        parsed = []
        for field in map(self.rows_in_table().model._meta.get_field, names):
            stored = columns.get(field.attname) or [field.get_default()] * row_count
            parsed.append(map(field.to_python, stored))
        return list(zip(*parsed, strict=True))
