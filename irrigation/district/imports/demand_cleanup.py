"""Take out of the register what a demand sheet added by mistake, once a corrected sheet replaces it."""

import datetime as dt
from typing import Any

from django.db.models import PROTECT, Q, QuerySet

from irrigation.district.bulk import ROWS_A_WRITE, chunks
from irrigation.district.models import Farmer, Property, Sector


def remove_mistaken_records(date: dt.date, named_sector_ids: set[int]) -> None:
    """Remove what only an earlier sheet of this date named, such as a misspelt property, unless it was edited since."""
    sectors = Sector.objects.filter(added_for=date, suspended=False, retired=False, property__in=_unedited_properties())
    candidates = _unreferenced(sectors).values("pk", "property_id")
    mistaken_sectors = [sector for sector in candidates if sector["pk"] not in named_sector_ids]
    for batch in chunks(mistaken_sectors, ROWS_A_WRITE):
        Sector.objects.filter(pk__in=[sector["pk"] for sector in batch]).delete()

        properties = _unreferenced(Property.objects.filter(pk__in=[sector["property_id"] for sector in batch]))
        farmer_ids = list(properties.values_list("farmer", flat=True))
        properties.delete()

        farmers = Farmer.objects.filter(pk__in=farmer_ids, code="", email="", phone="", is_erased=False)
        _unreferenced(farmers).delete()


def _unedited_properties() -> QuerySet[Property]:
    """Return the properties that hold no more than a demand sheet can give."""
    return Property.objects.filter(
        Q(farmer=None) | Q(farmer__code="", farmer__email="", farmer__phone="", farmer__former_names=None),
        former_names=None,
        pumps=None,
        suspended=False,
        retired=False,
        canal=None,
        station=None,
        tariff=None,
        allowed_hours="",
    )


def _unreferenced(records: QuerySet[Any]) -> QuerySet[Any]:
    """Return the records that nothing protects from deletion."""
    relations = records.model._meta.related_objects
    return records.filter(**{relation.name: None for relation in relations if relation.on_delete is PROTECT})
