"""What the management commands share: the user's language, refusals without a traceback, argument types."""

import argparse
import datetime as dt
import math
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

from django.conf import settings
from django.core.files import locks
from django.core.management import BaseCommand, CommandError, call_command
from django.db import connection
from django.db.migrations.executor import MigrationExecutor
from django.utils import translation
from django.utils.translation import gettext as _

from irrigation.language import terminal_language
from irrigation.refusal import RefusalError
from irrigation.tables.records import MAX_NAME

FIRST_DATE, LAST_DATE = dt.date(2000, 1, 1), dt.date(2200, 12, 31)


class ProductCommand(BaseCommand):
    requires_system_checks: list[str] = []

    def execute(self, *args: Any, **options: Any) -> str | None:
        with translation.override(terminal_language()):
            try:
                return super().execute(*args, **options)
            except RefusalError as refusal:
                raise CommandError(str(refusal)) from None

    def note(self, text: str) -> None:
        """Write to standard error without the colour of a failure."""
        self.stderr.write(text, style_func=str)


def database_is_current() -> bool:
    executor = MigrationExecutor(connection)
    return not executor.migration_plan(executor.loader.graph.leaf_nodes())


def migrate() -> None:
    """Processes that start together take turns."""
    with (settings.DATA_DIR / "migrate.lock").open("w") as file:
        locks.lock(file, locks.LOCK_EX)
        if not database_is_current():
            call_command("migrate", interactive=False, verbosity=0)


def date_argument(text: str) -> dt.date:
    try:
        date = dt.date.fromisoformat(text)
    except ValueError:
        raise argparse.ArgumentTypeError(f"{text!r} is not a date in the form YYYY-MM-DD") from None
    if not FIRST_DATE <= date <= LAST_DATE:
        raise argparse.ArgumentTypeError(f"{text} is not between {FIRST_DATE} and {LAST_DATE}")
    return date


def number_argument(kind: type[float] | type[int], least: float, most: float = math.inf) -> Callable[[str], float]:
    def parse(text: str) -> float:
        try:
            value = kind(text)
        except ValueError:
            value = math.nan
        if not least <= value <= most or value == math.inf:
            noun = "a whole number" if kind is int else "a number"
            end = "up" if most == math.inf else f"to {most}"
            raise argparse.ArgumentTypeError(f"{text!r} is not {noun} from {least} {end}")
        return value

    return parse


def name_argument(text: str) -> str:
    name = " ".join(text.split())
    if not 0 < len(name) <= MAX_NAME or not name.isprintable():
        raise argparse.ArgumentTypeError(f"a name has 1 to {MAX_NAME} printable characters")
    return name


@contextmanager
def refusing_bad_files(path: Path) -> Iterator[None]:
    try:
        yield
    except OSError as error:
        raise RefusalError(_("%(file)s cannot be used: %(error)s.") % {"file": path, "error": error.strerror}) from None
