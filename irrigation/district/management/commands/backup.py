import argparse
from pathlib import Path
from typing import Any

from django.utils.translation import gettext as _

from irrigation.cli.arguments import refuse_file_errors
from irrigation.cli.base_command import ProductCommand
from irrigation.district.backup.write import write_backup
from irrigation.district.current import has_tables
from irrigation.refusal import RefusalError


class Command(ProductCommand):
    help = "Write the whole database to one file. It is safe while the server runs."

    def add_arguments(self, parser: argparse.ArgumentParser) -> None:
        parser.add_argument("file", type=Path)

    def handle(self, *, file: Path, **options: Any) -> None:
        if not has_tables():
            raise RefusalError(_("There is no district yet."))
        with refuse_file_errors(file):
            row_count = write_backup(file)
            self.stdout.write(_("Wrote %(file)s. Rows: %(rows)s.") % {"rows": row_count, "file": file})
