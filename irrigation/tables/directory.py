"""Find the registered lot or sector that a sheet means."""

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


class Directory:
    """Names match whatever their case."""

    def __init__(self, sectors: Iterable[Known] = ()) -> None:
        self._sectors = {(each.property.casefold(), each.sector.casefold()): each for each in sectors}
        self._by_one_name: dict[str, list[Known]] = defaultdict(list)
        self._padded: dict[tuple[str | None, str], set[str]] = defaultdict(set)
        for (lot, sector), each in self._sectors.items():
            for name in {sector, sector_label(lot, sector)}:
                self._by_one_name[name].append(each)
            for scope, name in (None, lot), (lot, sector), ("", sector):
                if name.isdecimal():
                    self._padded[scope, name.lstrip("0")].add(name)

    def find(self, lot: str, sector: str) -> Known | None:
        return self._sectors.get((lot.casefold(), sector.casefold()))

    def find_alone(self, name: str) -> list[Known]:
        """For a sheet with no property column: the property of that name, else any sector of that name."""
        own = self.find(name, name)
        return [own] if own else self._by_one_name.get(name.casefold(), [])

    def with_its_zeros(self, name: str, lot: str | None, written: set[str]) -> str:
        """A spreadsheet turns 007 into 7. `lot` is None for a lot's own name, and empty for a sector of any lot.

        `written` is the whole column: a code that the sheet has in full elsewhere was not cut.
        """
        codes = self._padded.get((lot and lot.casefold(), name), set())
        return next(iter(codes)) if len(codes) == 1 and not codes & written else name
