import argparse
from pathlib import Path
from typing import Any

from django.utils.translation import gettext as _

from irrigation.cli.arguments import refuse_file_errors
from irrigation.cli.base_command import ProductCommand
from irrigation.district.backup.restore import restore_backup


class Command(ProductCommand):
    help = "Fill an empty install, on SQLite or PostgreSQL, from a file that backup wrote."

    def add_arguments(self, parser: argparse.ArgumentParser) -> None:
        parser.add_argument("file", type=Path)

    def handle(self, *, file: Path, **options: Any) -> None:
        with refuse_file_errors(file):
            row_count = restore_backup(file)
            self.stdout.write(_("Restored %(file)s. Rows: %(rows)s.") % {"rows": row_count, "file": file})
