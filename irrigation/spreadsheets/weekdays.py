"""Days of the week as people write them. A set of them is a mask whose bit 0 is Monday."""

import re
import unicodedata
from collections.abc import Sequence
from itertools import groupby

from irrigation.spreadsheets.messages import CellError, gettext_noop

EVERY_DAY = 0b1111111
MONDAY_TO_FRIDAY = 0b0011111
WEEKEND = 0b1100000
PORTUGUESE = ("seg", "ter", "qua", "qui", "sex", "sáb", "dom")
ENGLISH = ("Mon", "Tue", "Wed", "Thu", "Fri", "Sat", "Sun")
LONGEST_TEXT = 200

_NAMES = (
    "seg segunda segundas 2a mon monday mondays",
    "ter terca tercas 3a tue tues tuesday tuesdays",
    "qua quarta quartas 4a wed wednesday wednesdays",
    "qui quinta quintas 5a thu thur thurs thursday thursdays",
    "sex sexta sextas 6a fri friday fridays",
    "sab sabado sabados sat saturday saturdays",
    "dom domingo domingos sun sunday sundays",
)
_WEEKDAY_BY_NAME = {name: weekday for weekday, names in enumerate(_NAMES) for name in names.split()}
_MASK_BY_PHRASE = (
    dict.fromkeys(("todos", "todos os dias", "todo dia", "diario", "diariamente"), EVERY_DAY)
    | dict.fromkeys(("all", "every day", "daily"), EVERY_DAY)
    | dict.fromkeys(("dias uteis", "uteis", "weekdays"), MONDAY_TO_FRIDAY)
    | dict.fromkeys(("fim de semana", "fins de semana", "weekend", "weekends"), WEEKEND)
)
_FILLER = re.compile(r"[- ]feiras?\b|^(?:de|from) |\.")
_RANGE_MARK = re.compile(r" ?[-‐‑–—−] ?| (?:a|ate|to) ")
_LIST_MARK = re.compile(r"[,;/+ ]+")
_NOT_DAYS = gettext_noop("is not days of the week, such as “Mon-Fri”, “Tue, Thu” or “all”.")


def parse_weekdays(text: str) -> int:
    plain = _FILLER.sub(" ", _without_accents(text[:LONGEST_TEXT]).lower())
    plain = " ".join(plain.split())
    if plain in _MASK_BY_PHRASE:
        return _MASK_BY_PHRASE[plain]
    mask = 0
    for part in _LIST_MARK.split(_RANGE_MARK.sub("-", plain)):
        if part not in ("", "e", "and"):
            mask |= mask_of(_weekdays_of(part))
    if not mask or len(text) > LONGEST_TEXT:
        raise CellError(_NOT_DAYS)
    return mask


def _weekdays_of(part: str) -> list[int]:
    """Two days with a dash between them are a range, which may pass Sunday. More, as in `seg-qua-sex`, are a list."""
    try:
        weekdays = [_WEEKDAY_BY_NAME[name] for name in part.split("-")]
    except KeyError:
        raise CellError(_NOT_DAYS) from None
    if len(weekdays) != 2:
        return weekdays
    first, last = weekdays
    if first == last:  # "segunda a segunda" is said of the whole week
        return list(range(7))
    return [(first + step) % 7 for step in range((last - first) % 7 + 1)]


def _without_accents(text: str) -> str:
    return "".join(letter for letter in unicodedata.normalize("NFKD", text) if not unicodedata.combining(letter))


def mask_of(weekdays: Sequence[int]) -> int:
    return sum(1 << weekday for weekday in set(weekdays))


def weekdays_in(mask: int) -> list[int]:
    return [weekday for weekday in range(7) if mask >> weekday & 1]


def weekdays_text(mask: int, names: Sequence[str]) -> str:
    """Such as `seg-qua, sex`, which reads back as the same days."""
    parts = []
    for is_named, group in groupby(range(7), key=lambda weekday: mask >> weekday & 1):
        run = [names[weekday] for weekday in group]
        if is_named:
            parts += [f"{run[0]}-{run[-1]}"] if len(run) > 2 else run
    return ", ".join(parts)
