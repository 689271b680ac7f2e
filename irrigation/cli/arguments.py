"""The types of the commands' arguments."""

import argparse
import datetime as dt
import math
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path

from django.utils.translation import gettext as _

from irrigation.config.date_range import FIRST_DATE, LAST_DATE
from irrigation.refusal import RefusalError
from irrigation.spreadsheets.records import MAX_NAME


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
def refuse_file_errors(path: Path) -> Iterator[None]:
    """Turn an OSError into a refusal that names the file."""
    try:
        yield
    except OSError as error:
        raise RefusalError(_("%(file)s cannot be used: %(error)s.") % {"file": path, "error": error.strerror}) from None
