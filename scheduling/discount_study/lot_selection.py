"""Which of a study's lots are printed or applied."""

from collections.abc import Collection
from dataclasses import dataclass

from django.utils.translation import gettext as _

from irrigation.district.models import Property
from irrigation.refusal import RefusalError
from irrigation.spreadsheets.messages import listing
from scheduling.discount_study.findings import require_a_result
from scheduling.models import DiscountStudy, StudiedLot


@dataclass(frozen=True)
class LotSelection:
    """The first so many of the list, or those named, or with neither all. Lots are given by their ids."""

    first: int | None = None
    named: Collection[int] = ()
    left_out: Collection[int] = ()


ALL_LOTS = LotSelection()


def changing_lots(study: DiscountStudy, selection: LotSelection) -> list[StudiedLot]:
    """In the order of the study's list. A lot that has been retired since is passed over, unless it is named."""
    require_a_result(study)
    if selection.first and selection.named:
        raise RefusalError(_("Give either a number of lots or their names, not both."))
    listed = study.lots.exclude(rank=None).order_by("rank").select_related("property__farmer", "property__tariff")
    if selection.named:
        lots = [lot for lot in listed if lot.property_id in selection.named]
        _refuse_unlisted(set(selection.named) - {lot.property_id for lot in lots})
    else:
        lots = [lot for lot in listed[: selection.first] if not lot.property.retired]
    return [lot for lot in lots if lot.property_id not in selection.left_out]


def _refuse_unlisted(lot_ids: set[int]) -> None:
    if lot_ids:
        names = [name for pk, name in Property.objects.values_list("pk", "name") if pk in lot_ids]
        raise RefusalError(_("The study leaves these lots as they are: %(names)s.") % {"names": listing(names)})
