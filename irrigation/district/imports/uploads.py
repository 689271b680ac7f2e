"""What every import shares: the file as it was sent, the report, and the transaction."""

import datetime as dt
import zlib
from collections.abc import Iterable, Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass, field
from functools import partial

from django.db import transaction
from django.db.models import F
from django.utils import timezone
from django.utils.formats import get_format
from django.utils.translation import gettext as _

from irrigation.access import audit
from irrigation.access.stored_language import stored_language
from irrigation.district.current import lock_district
from irrigation.district.imports.redaction import redact_upload
from irrigation.district.models import ColumnName, District, Upload, WaterRequest
from irrigation.district.models.day_demand import MAX_FILE_NAME
from irrigation.district.names.erased_farmers import ErasedFarmers
from irrigation.district.names.former_names import known_sectors
from irrigation.district.operating_day import running_date
from irrigation.formatting.field_values import shown_value
from irrigation.formatting.translatable import retranslated, translatable
from irrigation.refusal import RefusalError
from irrigation.spreadsheets.cells import as_cell
from irrigation.spreadsheets.messages import Message, TableError, listing
from irrigation.spreadsheets.registered_names import SectorDirectory
from irrigation.spreadsheets.writers import Table

SAMPLE_ROWS = 8  # how many rows a report shows
FASTEST_COMPRESSION = 1
USUAL_COMPRESSION = 6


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
        """Return the field that each of the district's own column titles stands for."""
        return ColumnName.fields_by_title(kind) | dict(self.mapping)


@dataclass
class Report:
    """The summary and the doubts are also stored, so each must be `translatable`."""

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
def refuse_table_errors() -> Iterator[None]:
    """Turn the faults of a sheet into a translated refusal."""
    try:
        yield
    except TableError as error:
        raise FileRefusedError(translated(error.messages)) from None


@contextmanager
def import_transaction(file: SentFile, kind: Upload.Kind) -> Iterator[None]:
    """Run an import in one transaction, and remember its column titles. A dry run does the same, and is rolled back."""
    with transaction.atomic():
        lock_district()
        yield
        ColumnName.objects.filter(kind=kind, title__in=list(file.mapping)).delete()
        ColumnName.objects.bulk_create(
            ColumnName(kind=kind, title=title, field=key) for title, key in file.mapping.items()
        )
        transaction.set_rollback(file.dry_run)


def store_imported_file(
    file: SentFile, kind: Upload.Kind, report: Report, date: dt.date | None = None, names_farmers: bool = False
) -> Upload:
    """Store an imported file, and note the import in the audit trail."""
    with stored_language():
        doubts = [retranslated(doubt) for doubt in report.doubts]
        summary = retranslated(report.summary)
    upload = new_upload(file, kind, date=date, names_farmers=names_farmers, doubts=doubts)
    audit.record(file.sender, audit.Action.IMPORTED, upload.name, summary)
    return upload


def new_upload(file: SentFile, kind: str, **fields: object) -> Upload:
    """Store the file, without the farmers who were erased."""
    compression = FASTEST_COMPRESSION if file.dry_run else USUAL_COMPRESSION
    upload = Upload(
        kind=kind,
        name=as_cell(file.name)[:MAX_FILE_NAME],
        sender=file.sender,
        packed=zlib.compress(file.content, compression),
        is_redacted=file.is_redacted,
        **fields,
    )
    will_be_rolled_back = file.dry_run and upload.is_imported
    if not will_be_rolled_back:
        redact_upload(upload, ErasedFarmers(), dict(file.mapping))
    upload.save()
    return upload


def lapsed_request_warnings() -> Iterator[str]:
    """An import that hands a property to another farmer ends the requests of the one before."""
    today = running_date(District.objects.get(), timezone.now())
    accepted = WaterRequest.objects.accepted_between(today, dt.date.max).exclude(farmer=None)
    lapsed = accepted.exclude(farmer=F("property__farmer")).filter(property__sold_from=None)
    if names := sorted(set(lapsed.values_list("property__name", flat=True))):
        message = _("Lots whose accepted requests no longer hold, as they changed hands (%(count)s): %(names)s.")
        yield message % {"count": len(names), "names": listing(names)}


def registered_directory() -> SectorDirectory:
    return SectorDirectory(known_sectors())


def translated(messages: Iterable[Message]) -> list[str]:
    return [translatable(partial(_render, message)) for message in messages]


def _render(message: Message) -> str:
    return message.render(_, get_format("DECIMAL_SEPARATOR"), shown_value)
