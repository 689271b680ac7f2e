"""Numbers as people write them. Whether `1.500` is one and a half is settled by the numbers around it."""

import re
from collections.abc import Callable, Iterable
from decimal import Decimal
from functools import lru_cache

from irrigation.spreadsheets.cells import Exact
from irrigation.spreadsheets.messages import CellError, gettext_noop

LONGEST_QUANTITY = 80  # in characters
_NUMBER_THEN_UNIT = re.compile(r"(.*?[0-9]) ?(%|°|°?[^\W\d_][^0-9]*(?:[23][^0-9]*)?)")
_EXPONENT = re.compile("[eE][+-]?[23]")  # which looks like a unit such as m2


def _grammar(mark: str, thousands: str) -> re.Pattern[str]:
    whole = rf"(?:[0-9]{{1,18}}|[1-9][0-9]{{0,2}}(?:[{thousands} ][0-9]{{3}}){{1,5}})"
    fraction = rf"[{mark}][0-9]{{0,30}}"
    fraction_alone = rf"[{mark}][0-9]{{1,30}}"
    exponent = r"[eE][+-]?[0-9]{1,2}"
    return re.compile(rf"[+-]?(?:{whole}(?:{fraction})?|{fraction_alone})(?:{exponent})?")


_GRAMMARS = {",": _grammar(",", thousands="."), ".": _grammar(".", thousands=",")}


@lru_cache(maxsize=8192)
def number_readings(text: str) -> dict[str, Decimal]:
    """Return the number that the text means under each decimal mark that it can be read with."""
    return {
        mark: Decimal(re.sub(f"[^0-9eE+{mark}-]", "", text).replace(mark, "."))
        for mark, grammar in _GRAMMARS.items()
        if grammar.fullmatch(text)
    }


def split_unit(text: str) -> tuple[str, str]:
    """Return the number and the unit of a cell such as `12,5 m³/h`. The unit is empty if it names none."""
    last = text[-1:]
    if last.isdigit() and last not in "23²³":
        return text, ""
    match = _NUMBER_THEN_UNIT.fullmatch(text[:LONGEST_QUANTITY])
    if not match or _EXPONENT.fullmatch(match[2]):
        return text, ""
    number, unit = match.groups()
    if isinstance(text, Exact):
        number = Exact(number)
    return number, unit


def decimal_marks(texts: Iterable[str]) -> set[str]:
    """Return the marks that some of these numbers cannot be read without."""
    marks: set[str] = set()
    for text in set(texts):
        by_mark = number_readings(text)
        if len(by_mark) == 1:
            marks.update(by_mark)
    return marks


def parse_number(text: str, marks_shown: Callable[[], set[str]]) -> Decimal:
    """Read one number, given the decimal marks that its column shows."""
    by_mark = number_readings(text)
    if not by_mark:
        raise CellError(gettext_noop("is not a number. Write one such as 12,5."))
    if isinstance(text, Exact):
        return by_mark["."]
    if len(set(by_mark.values())) == 1:
        return next(iter(by_mark.values()))
    marks = marks_shown()
    if len(marks) == 1:
        return by_mark[next(iter(marks))]
    small, large = sorted(by_mark.values())
    template = gettext_noop("may mean %(small)s or %(large)s. Write it with fewer or more than three decimal places.")
    raise CellError(template, small=small, large=large)
