"""Files that were sent, and wait for their preview to be accepted."""

import datetime as dt
import zlib

from django.utils import timezone
from django.utils.translation import gettext as _

from irrigation.district.imports.uploads import SentFile, new_upload
from irrigation.district.models import Upload
from irrigation.refusal import RefusalError

LONGEST_WAIT = dt.timedelta(days=1)


def store_pending_upload(kind: Upload.Kind, content: bytes, name: str, sender: str) -> Upload:
    """Keep the file for its preview, and delete those that have waited too long.

    Raises RefusalError if the file names an erased farmer who cannot be taken out of it.
    """
    Upload.objects.filter(is_imported=False, sent_at__lt=timezone.now() - LONGEST_WAIT).delete()
    file = SentFile(content, name, sender, dry_run=True)
    upload = new_upload(file, kind, is_imported=False, names_farmers=True)
    if upload.packed is None:
        upload.delete()
        raise RefusalError(_("The file cannot be read as a table, and names an erased farmer. It was not kept."))
    return upload


def find_pending_upload(pk: int) -> Upload | None:
    return Upload.objects.filter(pk=pk, is_imported=False).exclude(packed=None).first()


def pending_file(upload: Upload, sender: str, *, dry_run: bool) -> SentFile:
    """Return the upload as a file for an importer to read."""
    content = zlib.decompress(upload.packed or b"")
    return SentFile(content, upload.name, sender, dry_run=dry_run, is_redacted=upload.is_redacted)
