"""The property and sector that a row of a demand sheet or of the register names."""

from typing import NamedTuple

from irrigation.spreadsheets.headers import Field
from irrigation.spreadsheets.messages import Message, findings, gettext_noop
from irrigation.spreadsheets.records import Record
from irrigation.spreadsheets.registered_names import SectorDirectory, sector_label
from irrigation.spreadsheets.sheet import Sheet

PROPERTY = Field(
    "property", ("Lote", "Property", "Propriedade", "Nome do lote", "Nome da propriedade", "Lot"), is_name=True
)
FARMER = Field(
    "farmer", ("Irrigante", "Farmer", "Agricultor", "Produtor", "Proprietário", "Nome do irrigante"), is_name=True
)
SECTOR_TITLES = ("Setor", "Sector", "Nome do setor", "Sector name", "Código do setor")

SECTOR_REPEATED = gettext_noop("is already in row %(row)s. Give each sector of a property one row.")
DIFFERS_FROM_EARLIER = gettext_noop("differs from “%(earlier)s”, which an earlier row gives. Make them agree.")


class SectorNames(NamedTuple):
    property: str
    sector: str

    def label(self) -> str:
        return sector_label(self.property, self.sector)


class NameMatcher:
    """Matches the names of one sheet with those of the register."""

    def __init__(self, sheet: Sheet, directory: SectorDirectory) -> None:
        self.sheet = sheet
        self.directory = directory
        self.written_properties = set(map(str.casefold, sheet.texts("property")))
        self.written_sectors = set(map(str.casefold, sheet.texts("sector")))
        self.formatted_otherwise: dict[str, str] = {}  # the sheet's name, by the registered one that it was taken for

    def property_as_registered(self, name: str) -> str:
        return self._as_registered("property", name, None, self.written_properties)

    def sector_as_registered(self, name: str, property_name: str) -> str:
        return self._as_registered("sector", name, property_name, self.written_sectors)

    def warnings(self) -> list[Message]:
        template = gettext_noop("Names that the register has in another format (%(count)s): %(names)s.")
        pairs = [f"{written} → {registered}" for registered, written in self.formatted_otherwise.items()]
        return findings({template: pairs})

    def _as_registered(self, key: str, name: str, property_name: str | None, written: set[str]) -> str:
        """Return the register's name. If it lacks the one that a format gives, it may have the cell in another form."""
        if not self.directory.spellings(name, property_name):
            for form in self.sheet.shown_names.other_forms(key, name):
                spellings = self.directory.spellings(form, property_name)
                if len(spellings) == 1 and written.isdisjoint({form.casefold(), spellings[0].casefold()}):
                    self.formatted_otherwise[spellings[0]] = name
                    return spellings[0]
        return self.directory.as_registered(name, property_name, written)

    def candidates(self, record: Record, sector_name: str) -> list[SectorNames]:
        """Return the sectors that a sheet with no property column may mean. More than one is noted as a fault.

        A name that the register lacks is a property with one sector of the same name.
        """
        registered = self.directory.find_alone(sector_name)
        if not registered:
            return [SectorNames(sector_name, sector_name)]
        if len(registered) > 1:
            template = gettext_noop("is a sector of %(count)s lots. Add a column Lote that says which.")
            self.sheet.blame(record, "sector", Message(template, count=len(registered)))
        return [SectorNames(known.property, known.sector) for known in registered]
