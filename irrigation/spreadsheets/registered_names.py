"""Find the registered lot or sector that a sheet means."""

import unicodedata
from collections import defaultdict
from collections.abc import Iterable
from decimal import Decimal
from typing import NamedTuple


class Known(NamedTuple):
    property: str
    sector: str
    flow_m3h: Decimal
    power_kw: Decimal


def sector_label(property_name: str, sector_name: str) -> str:
    return sector_name if property_name == sector_name else f"{property_name} / {sector_name}"


def plain(name: str) -> str:
    """Without what other programs lose or change: case, accents and the shape of an apostrophe."""
    if name.isascii():
        return name.lower()
    letters = unicodedata.normalize("NFD", name.casefold().replace("’", "'").replace("´", "'"))
    return "".join(each for each in letters if not "\u0300" <= each <= "\u036f")


class Directory:
    """Names match whatever their case."""

    def __init__(self, sectors: Iterable[Known] = ()) -> None:
        self._sectors = {(each.property.casefold(), each.sector.casefold()): each for each in sectors}
        self._by_one_name: dict[str, list[Known]] = defaultdict(list)
        self._spellings: dict[tuple[str | None, str], list[str]] = defaultdict(list)
        for (lot, sector), each in self._sectors.items():
            for name in {sector, sector_label(lot, sector)}:
                self._by_one_name[name].append(each)
            for scope, name in (None, each.property), (lot, each.sector), ("", each.sector):
                spellings = self._spellings[scope, name.lstrip("0") if name.isdecimal() else plain(name)]
                if len(spellings) < 2 and name.casefold() not in map(str.casefold, spellings):
                    spellings.append(name)

    def find(self, lot: str, sector: str) -> Known | None:
        return self._sectors.get((lot.casefold(), sector.casefold()))

    def find_alone(self, name: str) -> list[Known]:
        """For a sheet with no property column: the property of that name, else any sector of that name."""
        own = self.find(name, name)
        return [own] if own else self._by_one_name.get(name.casefold(), [])

    def as_registered(self, name: str, lot: str | None, written: set[str]) -> str:
        """A spreadsheet turns 007 into 7, and an old program São into SAO.

        `lot` is None for a lot's own name, and empty for a sector of any lot. `written` is the whole column, without
        case: where the sheet also has the registered spelling, the two are different names.
        """
        spellings = self._spellings.get((lot and lot.casefold(), plain(name)), ())
        return spellings[0] if len(spellings) == 1 and spellings[0].casefold() not in written else name
