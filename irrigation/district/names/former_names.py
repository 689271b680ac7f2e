"""Remember what was renamed, and find it again by its old name."""

from collections import defaultdict
from collections.abc import Iterable

from django.utils.translation import gettext as _

from irrigation.district.models import Farmer, FormerName, Property, Sector
from irrigation.district.names.spellings import person_key
from irrigation.spreadsheets.messages import listing
from irrigation.spreadsheets.registered_names import KnownSector, SectorDirectory, plain_name, sector_label


def note_rename(record: object, old_name: str) -> None:
    """Remember the old name of a farmer, a property or a sector. Other records need none, and are skipped."""
    if isinstance(record, (Farmer, Property, Sector)) and old_name != record.name:
        record.former_names.filter(name__in=[old_name, record.name]).delete()
        record.former_names.create(name=old_name)
        if isinstance(record, Farmer):
            record.is_erased = False


def farmer_spellings(with_guesses: bool = False) -> dict[int, set[str]]:
    """Return, by farmer id, the `person_key` of the present name and of each former one."""
    former_names = FormerName.objects.exclude(farmer=None)
    if not with_guesses:
        former_names = former_names.filter(is_guess=False)
    spellings = defaultdict(set)
    for farmer_id, name in [*Farmer.objects.values_list("pk", "name"), *former_names.values_list("farmer", "name")]:
        spellings[farmer_id].add(person_key(name))
    return spellings


def known_sectors() -> list[KnownSector]:
    rows = Sector.objects.values_list("property__name", "name", "flow_m3h", "power_kw")
    return [KnownSector(*row) for row in rows]


class RenamedDirectory(SectorDirectory):
    """A directory that also finds a property or a sector by a former name, unless another has that name now."""

    def __init__(self) -> None:
        super().__init__(known_sectors())
        self._old_names_met: dict[str, str] = {}  # those that were looked up, with the present ones
        self._renamed_properties = _renamed_properties()
        self._renamed_sectors = _renamed_sectors()

    def find(self, property_name: str, sector_name: str) -> KnownSector | None:
        return super().find(property_name, sector_name) or super().find(*self.present_names(property_name, sector_name))

    def find_alone(self, name: str) -> list[KnownSector]:
        if sectors := super().find_alone(name):
            return sectors
        property_names = [property_name for property_name, old in self._renamed_sectors if old == plain_name(name)]
        return [sector for property_name in property_names if (sector := self.find(property_name, name))]

    def present_property_name(self, name: str) -> str:
        present_name = self._renamed_properties.get(plain_name(name))
        if present_name is None:
            return name
        self._old_names_met[name] = present_name
        return present_name

    def present_names(self, property_name: str, sector_name: str) -> tuple[str, str]:
        """Return what the property and the sector are called now."""
        property_name = self.present_property_name(property_name)
        present_name = self._renamed_sectors.get((property_name.casefold(), plain_name(sector_name)))
        if present_name is None or super().find(property_name, sector_name):
            return property_name, sector_name
        self._old_names_met[sector_label(property_name, sector_name)] = sector_label(property_name, present_name)
        return property_name, present_name

    def warnings(self) -> Iterable[str]:
        if self._old_names_met:
            renames = [f"{old} → {present}" for old, present in self._old_names_met.items()]
            message = _("Old names of lots or sectors (%(count)s): %(names)s. Correct the file.")
            yield message % {"count": len(renames), "names": listing(renames)}


def _renamed_properties() -> dict[str, str]:
    """Return present names by former ones, without those that a property has now."""
    names_in_use = {plain_name(name) for name in Property.objects.values_list("name", flat=True)}
    renames = FormerName.objects.exclude(property=None).values_list("name", "property__name")
    return {plain_name(old): present for old, present in renames if plain_name(old) not in names_in_use}


def _renamed_sectors() -> dict[tuple[str, str], str]:
    """Return present names by the property's name and the sector's former one."""
    renames = FormerName.objects.exclude(sector=None).values_list("sector__property__name", "name", "sector__name")
    return {(property_name.casefold(), plain_name(old)): present for property_name, old, present in renames}
