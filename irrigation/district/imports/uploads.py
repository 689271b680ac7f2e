"""What every import shares: the file as it was sent, the report, and the transaction."""

import datetime as dt
import zlib
from collections.abc import Iterable, Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass, field

from django.db import transaction
from django.utils.formats import get_format
from django.utils.translation import gettext as _

from irrigation.access import audit
from irrigation.district.current import lock_district
from irrigation.district.imports.redaction import redact_upload
from irrigation.district.models import ColumnName, Sector, Upload
from irrigation.district.names.erased_farmers import ErasedFarmers
from irrigation.formatting.field_values import shown_value
from irrigation.refusal import RefusalError
from irrigation.spreadsheets.cells import as_cell
from irrigation.spreadsheets.messages import Message, TableError
from irrigation.spreadsheets.registered_names import Directory, Known
from irrigation.spreadsheets.writers import Table


@dataclass(frozen=True)
class SentFile:
    content: bytes
    name: str
    sender: str
    dry_run: bool = False
    flow_unit: str | None = None
    is_redacted: bool = False  # erased farmers were taken out of it while it waited
    mapping: Mapping[str, str] = field(default_factory=dict)  # titles to fields, on top of those that are remembered

    def meanings(self, kind: Upload.Kind) -> dict[str, str]:
        return dict(ColumnName.objects.filter(kind=kind).values_list("title", "field")) | dict(self.mapping)


@dataclass
class Report:
    summary: str
    counts: dict[str, int]
    sample: Table  # the first rows, as they were understood
    changed: bool = False
    new: list[str] = field(default_factory=list)
    changes: list[str] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)
    doubts: list[str] = field(default_factory=list)  # reasons to think that this is the wrong file


class FileRefusedError(RefusalError):
    def __init__(self, faults: list[str]) -> None:
        super().__init__("\n".join([*faults, _("Nothing was imported.")]))
        self.faults = faults


@contextmanager
def reading() -> Iterator[None]:
    try:
        yield
    except TableError as error:
        raise FileRefusedError(translated(error.messages)) from None


@contextmanager
def importing(file: SentFile, kind: Upload.Kind) -> Iterator[None]:
    """A dry run does all the same work, and is rolled back."""
    with transaction.atomic():
        lock_district()
        yield
        ColumnName.objects.filter(kind=kind, title__in=list(file.mapping)).delete()
        ColumnName.objects.bulk_create(
            ColumnName(kind=kind, title=title, field=key) for title, key in file.mapping.items()
        )
        transaction.set_rollback(file.dry_run)


def keep_file(
    file: SentFile, kind: Upload.Kind, report: Report, date: dt.date | None = None, names_farmers: bool = False
) -> Upload:
    upload = new_upload(file, kind, date=date, names_farmers=names_farmers, doubts=report.doubts)
    audit.record(file.sender, audit.Action.IMPORTED, upload.name, report.summary)
    return upload


def new_upload(file: SentFile, kind: str, **fields: object) -> Upload:
    packed = zlib.compress(file.content, 1 if file.dry_run else 6)
    upload = Upload(kind=kind, name=as_cell(file.name)[:255], sender=file.sender, packed=packed, **fields)
    upload.is_redacted = file.is_redacted
    if not (file.dry_run and upload.is_imported):  # which is rolled back
        redact_upload(upload, ErasedFarmers(), dict(file.mapping))
    upload.save()
    return upload


def registered() -> Directory:
    return Directory(map(Known._make, Sector.objects.values_list("property__name", "name", "flow_m3h", "power_kw")))


def translated(messages: Iterable[Message]) -> list[str]:
    return [message.render(_, get_format("DECIMAL_SEPARATOR"), shown_value) for message in messages]
