"""Numbers as people write them. Whether `1.500` is one and a half is settled by the numbers around it."""

import re
from collections.abc import Callable, Iterable
from decimal import Decimal
from functools import lru_cache

from irrigation.spreadsheets.cells import Exact
from irrigation.spreadsheets.messages import CellError, gettext_noop


def _grammar(mark: str, group: str) -> re.Pattern[str]:
    whole = rf"(?:[0-9]{{1,18}}|[1-9][0-9]{{0,2}}(?:[{group} ][0-9]{{3}}){{1,5}})"
    return re.compile(rf"[+-]?(?:{whole}(?:[{mark}][0-9]{{0,30}})?|[{mark}][0-9]{{1,30}})(?:[eE][+-]?[0-9]{{1,2}})?")


_GRAMMARS = {",": _grammar(",", "."), ".": _grammar(".", ",")}


@lru_cache(maxsize=8192)
def readings(text: str) -> dict[str, Decimal]:
    """The number that the text means under each decimal mark that it can be read with."""
    return {
        mark: Decimal(re.sub(f"[^0-9eE+{mark}-]", "", text).replace(mark, "."))
        for mark, grammar in _GRAMMARS.items()
        if grammar.fullmatch(text)
    }


def decimal_marks(texts: Iterable[str]) -> set[str]:
    """The marks that some of these numbers cannot be read without."""
    return {next(iter(found)) for found in map(readings, set(texts)) if len(found) == 1}


def parse_number(text: str, marks_shown: Callable[[], set[str]]) -> Decimal:
    """Read one number, given the decimal marks that its column shows."""
    found = readings(text)
    if not found:
        raise CellError(gettext_noop("is not a number. Write one such as 12,5."))
    if isinstance(text, Exact):
        return found["."]
    if len(set(found.values())) == 1:
        return next(iter(found.values()))
    marks = marks_shown()
    if len(marks) == 1:
        return found[next(iter(marks))]
    small, large = sorted(found.values())
    template = gettext_noop("may mean %(small)s or %(large)s. Write it with fewer or more than three decimal places.")
    raise CellError(template, small=small, large=large)
