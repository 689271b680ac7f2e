"""Find the registered property or sector that a sheet means."""

import unicodedata
from collections import defaultdict
from collections.abc import Iterable
from decimal import Decimal
from typing import NamedTuple

ANY_PROPERTY = ""


class KnownSector(NamedTuple):
    """A sector of the register."""

    property: str
    sector: str
    flow_m3h: Decimal
    power_kw: Decimal


def sector_label(property_name: str, sector_name: str) -> str:
    return sector_name if property_name == sector_name else f"{property_name} / {sector_name}"


def plain_name(name: str) -> str:
    """Return the name without what other programs lose or change: case, accents and the shape of an apostrophe."""
    if name.isascii():
        return name.lower()
    letters = unicodedata.normalize("NFD", name.casefold().replace("’", "'").replace("´", "'"))
    return "".join(letter for letter in letters if not "\u0300" <= letter <= "\u036f")


class SectorDirectory:
    """The registered sectors by name. Names match whatever their case."""

    def __init__(self, sectors: Iterable[KnownSector] = ()) -> None:
        self._sectors = {(known.property.casefold(), known.sector.casefold()): known for known in sectors}
        self._by_one_name: dict[str, list[KnownSector]] = defaultdict(list)  # by the sector's name, and by its label
        self._property_spellings = _Spellings()
        self._sector_spellings = _Spellings()
        for (property_key, sector_key), known in self._sectors.items():
            for name in {sector_key, sector_label(property_key, sector_key)}:
                self._by_one_name[name].append(known)
            self._property_spellings.add(known.property)
            self._sector_spellings.add(known.sector, within=property_key)
            self._sector_spellings.add(known.sector, within=ANY_PROPERTY)

    def find(self, property_name: str, sector_name: str) -> KnownSector | None:
        return self._sectors.get((property_name.casefold(), sector_name.casefold()))

    def find_alone(self, name: str) -> list[KnownSector]:
        """Return what a sheet with no property column may mean: the property of that name, else any such sector."""
        if whole_property := self.find(name, name):
            return [whole_property]
        return self._by_one_name.get(name.casefold(), [])

    def as_registered(self, name: str, property_name: str | None, written: set[str]) -> str:
        """Return the register's spelling of a name. A spreadsheet turns 007 into 7, and an old program São into SAO.

        `property_name` is None if the name is a property's. `written` is the whole column, without case: where the
        sheet also has the registered spelling, the two are different names.
        """
        spellings = self.spellings(name, property_name)
        if len(spellings) == 1 and spellings[0].casefold() not in written:
            return spellings[0]
        return name

    def spellings(self, name: str, property_name: str | None) -> list[str]:
        """Return the registered names that are this one but for case, accents or lost zeros."""
        if property_name is None:
            return self._property_spellings.of(name)
        return self._sector_spellings.of(name, within=property_name.casefold())


class _Spellings:
    """Registered names by what is left of them without accents or leading zeros."""

    ENOUGH_TO_BE_AMBIGUOUS = 2

    def __init__(self) -> None:
        self._names: dict[tuple[str, str], list[str]] = defaultdict(list)

    def add(self, name: str, within: str = ANY_PROPERTY) -> None:
        reduced = name.lstrip("0") if name.isdecimal() else plain_name(name)
        names = self._names[within, reduced]
        if len(names) < self.ENOUGH_TO_BE_AMBIGUOUS and name.casefold() not in map(str.casefold, names):
            names.append(name)

    def of(self, name: str, within: str = ANY_PROPERTY) -> list[str]:
        return self._names.get((within, plain_name(name)), [])
