"""The order in which a pump runs its sectors: by name, until someone gives another."""

from collections.abc import Sequence

from django.db import transaction
from django.utils.translation import gettext as _

from irrigation.access import audit
from irrigation.access.stored_language import stored_language
from irrigation.district.current import lock_district
from irrigation.district.models import Pump, Sector
from irrigation.district.record_descriptions import audit_subject
from irrigation.refusal import RefusalError


def sectors_in_order(pump: Pump) -> list[Sector]:
    return [sector for sector in pump.sectors() if not sector.retired]


def by_name(sectors: Sequence[Sector]) -> list[Sector]:
    """Sorted by the database, as they are when they are planned."""
    return list(Sector.objects.filter(pk__in=[sector.pk for sector in sectors]).order_by("key", "pk"))


@transaction.atomic
def set_sector_order(pump: Pump, sector_ids: Sequence[int], seen_ids: Sequence[int], author: str) -> None:
    """`seen_ids` is the order that the operator was shown. In the order of their names, sectors need no places."""
    lock_district()
    before = sectors_in_order(pump)
    if [sector.pk for sector in before] != list(seen_ids) or sorted(sector_ids) != sorted(seen_ids):
        raise RefusalError(_("Someone else changed this while you had it open. Load the page again to see how."))
    after = sorted(before, key=lambda sector: sector_ids.index(sector.pk))
    is_by_name = after == by_name(after)
    for position, sector in enumerate(after, start=1):
        sector.position = None if is_by_name else position
    Sector.objects.bulk_update(after, ["position"])
    if after != before:
        with stored_language():
            change = f"{_('Order of the sectors')}: {_names(before)} → {_names(after)}"
            audit.record(author, audit.Action.CHANGED, audit_subject(pump), change)


def _names(sectors: Sequence[Sector]) -> str:
    return ", ".join(sector.name for sector in sectors)
