"""Remember what was renamed, and find it again by its old name."""

from collections import defaultdict
from collections.abc import Iterable

from django.utils.translation import gettext as _

from irrigation.district.models import Farmer, FormerName, Property, Sector
from irrigation.district.names.spellings import person_key
from irrigation.spreadsheets.messages import listing
from irrigation.spreadsheets.registered_names import Directory, Known, plain, sector_label


def note_rename(record: object, old_name: str) -> None:
    """Does nothing for the kinds of record that sheets do not register."""
    if isinstance(record, (Farmer, Property, Sector)) and old_name != record.name:
        record.former_names.filter(name__in=[old_name, record.name]).delete()
        record.former_names.create(name=old_name)
        if isinstance(record, Farmer):
            record.is_erased = False


def farmer_spellings(with_guesses: bool = False) -> dict[int, set[str]]:
    """By farmer, the `person_key` of the present name and of each former one."""
    former = FormerName.objects.exclude(farmer=None).filter(is_guess__in=[False, with_guesses])
    spellings = defaultdict(set)
    for farmer_id, name in [*Farmer.objects.values_list("pk", "name"), *former.values_list("farmer", "name")]:
        spellings[farmer_id].add(person_key(name))
    return spellings


class RenamedDirectory(Directory):
    """Also finds a lot or a sector by a former name, unless another has that name now."""

    def __init__(self) -> None:
        sectors = list(map(Known._make, Sector.objects.values_list("property__name", "name", "flow_m3h", "power_kw")))
        super().__init__(sectors)
        self.met: dict[str, str] = {}  # the old names that were looked up, with the present ones
        lots_in_use = set(map(plain, Property.objects.values_list("name", flat=True)))
        former_lots = FormerName.objects.exclude(property=None).values_list("name", "property__name")
        self._renamed_lots = {plain(old): new for old, new in former_lots if plain(old) not in lots_in_use}
        former_sectors = FormerName.objects.exclude(sector=None)
        self._renamed_sectors = {
            (lot.casefold(), plain(old)): new
            for lot, old, new in former_sectors.values_list("sector__property__name", "name", "sector__name")
        }

    def find(self, lot: str, sector: str) -> Known | None:
        return super().find(lot, sector) or super().find(*self.present_names(lot, sector))

    def find_alone(self, name: str) -> list[Known]:
        if found := super().find_alone(name):
            return found
        lots = [lot for lot, old in self._renamed_sectors if old == plain(name)]
        return [known for lot in lots if (known := self.find(lot, name))]

    def present_lot(self, lot: str) -> str:
        if plain(lot) in self._renamed_lots:
            self.met[lot] = self._renamed_lots[plain(lot)]
        return self._renamed_lots.get(plain(lot), lot)

    def present_names(self, lot: str, sector: str) -> tuple[str, str]:
        lot = self.present_lot(lot)
        renamed = self._renamed_sectors.get((lot.casefold(), plain(sector)))
        if renamed is None or super().find(lot, sector):
            return lot, sector
        self.met[sector_label(lot, sector)] = sector_label(lot, renamed)
        return lot, renamed

    def warnings(self) -> Iterable[str]:
        if self.met:
            text = _("Old names of lots or sectors (%(count)s): %(names)s. Correct the file.")
            yield text % {"count": len(self.met), "names": listing([f"{old} → {new}" for old, new in self.met.items()])}
