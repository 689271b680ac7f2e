"""Decide whether a demand sheet hands a property to another farmer. It has only a name, so in doubt it does not."""

from collections.abc import Iterator
from functools import cached_property

from django.utils.translation import gettext as _

from irrigation.district.models import Farmer, Property
from irrigation.district.names.erased_farmers import ErasedFarmers
from irrigation.district.names.former_names import farmer_spellings
from irrigation.district.names.spellings import are_plainly_different, is_variant, person_key
from irrigation.district.sales import RecordedSales
from irrigation.formatting.translatable import translatable
from irrigation.spreadsheets.messages import listing


class Handovers:
    """The decisions on one sheet's farmer column, and the warnings about them."""

    def __init__(self, is_latest: bool) -> None:
        self.is_latest = is_latest  # a past day's sheet hands no property over
        self.erased = ErasedFarmers()
        self.sales = RecordedSales()
        self.sold: list[str] = []
        self.properties_of_erased: list[str] = []
        self.kept: list[str] = []
        self.handed_over: list[str] = []

    def next_farmer(self, property: Property, name: str) -> Farmer | None:
        """Return the farmer who takes the property, perhaps not saved yet, or None to leave it as it is."""
        holder = property.farmer
        if holder and person_key(name) == person_key(holder.name):
            return None
        if self.erased.is_named(name, [property.name]):
            self.properties_of_erased.append(property.name)
            return None
        if self.sales.keeps_its_farmer(property, name):
            if not (property.buyer and person_key(name) == person_key(property.buyer.name)):
                self.sold.append(property.name)
            return None
        is_a_name = any(character.isalnum() for character in name)
        if holder is None:  # two farmers may share a name, so a name alone never joins a property to another's farmer
            return Farmer(name=name) if is_a_name else None

        holder_names = [holder.name, *holder.former_names.filter(is_guess=False).values_list("name", flat=True)]
        if name not in holder_names and any(is_variant(name, known) for known in holder_names):
            holder.former_names.get_or_create(name=name, defaults={"is_guess": True})
        if not self.is_latest or not is_a_name:
            return None

        successor = self._successor(property, holder, holder_names, name)
        if successor is None:
            self.kept.append(f"{property} (“{name}” ≠ “{holder}”)")
            return None
        self.handed_over.append(f"{property} ({holder} → {name})")
        successor.predecessor = holder
        if successor.pk:
            successor.save(update_fields=["predecessor"])
        return successor

    def _successor(self, property: Property, holder: Farmer, holder_names: list[str], name: str) -> Farmer | None:
        """Return who follows the holder, or None if the name may be the holder's or they have something to lose."""
        if holder.is_erased:  # with no name to compare, any may be another spelling of theirs
            return None
        if holder.code or holder.email or holder.phone:
            return None
        if not all(are_plainly_different(name, known) for known in holder_names):
            return None
        namesake_ids = [farmer_id for farmer_id, keys in self._spellings.items() if person_key(name) in keys]
        if holder.predecessor_id in namesake_ids:  # a sheet takes back what a sheet did
            return holder.predecessor
        may_be_the_seller = Farmer.objects.filter(pk__in=namesake_ids, properties=None).exists()
        has_held_it = property.orders.filter(farmer__in=namesake_ids).exists()
        return None if may_be_the_seller or has_held_it else Farmer(name=name)

    @cached_property
    def _spellings(self) -> dict[int, set[str]]:
        return farmer_spellings()

    def warnings(self) -> Iterator[str]:
        if self.kept:
            yield translatable(lambda: _kept_warning(self.kept))
        if self.sold:
            yield translatable(lambda: sold_warning(self.sold))
        if self.handed_over:
            yield translatable(lambda: _handed_over_warning(self.handed_over))
        if self.properties_of_erased:
            yield translatable(lambda: erased_warning(self.properties_of_erased))


def _kept_warning(labels: list[str]) -> str:
    message = _(
        "Lots that keep their registered farmer, though the file has another name (%(count)s): %(names)s. "
        "If it is the same person, correct the file. If the lot changed hands, change its farmer under Lots."
    )
    return message % {"count": len(labels), "names": listing(labels)}


def _handed_over_warning(labels: list[str]) -> str:
    message = _("Lots that pass to another farmer, who has a different private link (%(count)s): %(names)s.")
    return message % {"count": len(labels), "names": listing(labels)}


def sold_warning(property_names: list[str]) -> str:
    message = _(
        "Lots whose sale is recorded, so the file's farmer was not taken (%(count)s): %(names)s. "
        "Correct the file or, if the sale was a mistake, take it back under Something happened."
    )
    return message % {"count": len(property_names), "names": listing(property_names)}


def erased_warning(property_names: list[str]) -> str:
    message = _(
        "The file names farmers who were erased, and are not registered again. Their lots: %(names)s. "
        "Take them out of the file. If it is someone else, add that farmer by hand and choose them on the lot's page."
    )
    return message % {"names": listing(property_names) or "–"}
