"""The property and sector that a row of a demand sheet or of the register names."""

from typing import NamedTuple

from irrigation.spreadsheets.headers import Field
from irrigation.spreadsheets.messages import Message, gettext_noop
from irrigation.spreadsheets.records import Record
from irrigation.spreadsheets.registered_names import SectorDirectory, sector_label
from irrigation.spreadsheets.sheet import Sheet

PROPERTY = Field("property", ("Lote", "Property", "Propriedade", "Nome do lote", "Nome da propriedade", "Lot"))
FARMER = Field("farmer", ("Irrigante", "Farmer", "Agricultor", "Produtor", "Proprietário", "Nome do irrigante"))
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

    def property_as_registered(self, name: str) -> str:
        return self.directory.as_registered(name, None, self.written_properties)

    def sector_as_registered(self, name: str, property_name: str) -> str:
        return self.directory.as_registered(name, property_name, self.written_sectors)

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
