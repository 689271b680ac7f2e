"""What the farmer column of a demand sheet may do to a lot. It has a name and no more, so in doubt it does nothing."""

from collections.abc import Iterator
from functools import cached_property

from django.utils.translation import gettext as _

from irrigation.district.models import Farmer, Property
from irrigation.district.names.erased_farmers import ErasedFarmers
from irrigation.district.names.former_names import farmer_spellings
from irrigation.district.names.spellings import are_plainly_different, is_variant, person_key
from irrigation.spreadsheets.messages import listing


class Holders:
    def __init__(self, is_latest: bool) -> None:
        self.is_latest = is_latest  # a past day's sheet hands no lot over
        self.erased = ErasedFarmers()
        self.erased_lots: list[str] = []
        self.kept: list[str] = []
        self.handed_over: list[str] = []

    def next_farmer(self, lot: Property, name: str) -> Farmer | None:
        """Who takes the lot, perhaps not saved yet. None leaves it as it is."""
        holder = lot.farmer
        if holder and person_key(name) == person_key(holder.name):
            return None
        if self.erased.is_named(name, [lot.name]):
            self.erased_lots.append(lot.name)
            return None
        if holder is None:  # two farmers may share a name, so a name alone never joins a lot to another's farmer
            return Farmer(name=name) if any(map(str.isalnum, name)) else None
        names = [holder.name, *holder.former_names.filter(is_guess=False).values_list("name", flat=True)]
        if name not in names and any(is_variant(name, known) for known in names):
            holder.former_names.get_or_create(name=name, defaults={"is_guess": True})
        if not self.is_latest or not any(map(str.isalnum, name)):
            return None
        successor = self._successor(lot, holder, names, name)
        if successor is None:
            self.kept.append(f"{lot} (“{name}” ≠ “{holder}”)")
            return None
        self.handed_over.append(f"{lot} ({holder} → {name})")
        successor.predecessor = None if holder.is_erased else holder
        if successor.pk:
            successor.save(update_fields=["predecessor"])
        return successor

    def _successor(self, lot: Property, holder: Farmer, holder_names: list[str], name: str) -> Farmer | None:
        if holder.is_erased:
            return Farmer(name=name)
        if holder.code or holder.email or holder.phone:
            return None
        if not all(are_plainly_different(name, known) for known in holder_names):
            return None
        bearers = [farmer_id for farmer_id, keys in self._spellings.items() if person_key(name) in keys]
        if holder.predecessor_id in bearers:  # a sheet takes back what a sheet did
            return holder.predecessor
        may_be_the_seller = Farmer.objects.filter(pk__in=bearers, properties=None).exists()
        has_held_it = lot.orders.filter(farmer__in=bearers).exists()
        return None if may_be_the_seller or has_held_it else Farmer(name=name)

    @cached_property
    def _spellings(self) -> dict[int, set[str]]:
        return farmer_spellings()

    def warnings(self) -> Iterator[str]:
        if self.kept:
            text = _(
                "Lots that keep their registered farmer, though the file has another name (%(count)s): %(names)s. "
                "If it is the same person, correct the file. If the lot changed hands, change its farmer under Lots."
            )
            yield text % {"count": len(self.kept), "names": listing(self.kept)}
        if self.handed_over:
            text = _("Lots that pass to another farmer, who has a different private link (%(count)s): %(names)s.")
            yield text % {"count": len(self.handed_over), "names": listing(self.handed_over)}
        if self.erased_lots:
            yield erased_warning(self.erased_lots)


def erased_warning(lots: list[str]) -> str:
    text = _(
        "The file names farmers who were erased, and are not registered again. Their lots: %(names)s. "
        "Take them out of the file. If it is someone else, add that farmer by hand and choose them on the lot's page."
    )
    return text % {"names": listing(lots) or "–"}
