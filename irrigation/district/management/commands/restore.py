import argparse
from pathlib import Path
from typing import Any

from django.utils.translation import gettext as _

from irrigation.cli.arguments import refusing_bad_files
from irrigation.cli.base_command import ProductCommand
from irrigation.district.backup import restore_backup


class Command(ProductCommand):
    help = "Fill an empty install, on SQLite or PostgreSQL, from a file that backup wrote."

    def add_arguments(self, parser: argparse.ArgumentParser) -> None:
        parser.add_argument("file", type=Path)

    def handle(self, *, file: Path, **options: Any) -> None:
        with refusing_bad_files(file):
            self.stdout.write(_("Restored %(file)s. Rows: %(rows)s.") % {"rows": restore_backup(file), "file": file})
