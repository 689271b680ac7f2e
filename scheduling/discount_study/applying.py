"""Put lots on the hours that a study chose for them."""

import datetime as dt

from django.db import transaction
from django.db.models import Max
from django.utils import timezone
from django.utils.translation import gettext as _

from irrigation.district.bulk import ROWS_A_WRITE
from irrigation.district.current import lock_district
from irrigation.district.discount_hours.switching import switch_discount_hours
from irrigation.district.models import District
from irrigation.district.operating_day import DAY, coming_date
from irrigation.formatting.dates import date_text
from irrigation.refusal import RefusalError
from irrigation.spreadsheets.messages import listing
from scheduling.discount_study.lot_selection import ALL_LOTS, LotSelection, changing_lots
from scheduling.models import DiscountStudy, Schedule, StudiedLot


def first_free_date(district: District) -> dt.date:
    """The first that has not begun, and from which on no day is issued."""
    last_issued = Schedule.objects.filter(is_current=True).aggregate(last=Max("date"))["last"]
    coming = coming_date(district, timezone.now())
    return max(coming, last_issued + DAY) if last_issued else coming


@transaction.atomic
def apply_study(study: DiscountStudy, date: dt.date, author: str, selection: LotSelection = ALL_LOTS) -> int:
    """Return how many lots were changed. Those that this study has changed already are passed over."""
    earliest = first_free_date(lock_district())
    lots = [lot for lot in changing_lots(study, selection) if lot.applied_from is None]
    if lots and date < earliest:
        text = _("Days that have begun or are issued do not change. Choose a date from %(date)s on.")
        raise RefusalError(text % {"date": date_text(earliest)})
    if moved := [lot.property.name for lot in lots if lot.property.tariff_id != lot.tariff_id]:
        text = _("These lots have changed tariff since the study: %(names)s. Leave them out, or make a new study.")
        raise RefusalError(text % {"names": listing(moved)})
    switch_discount_hours({lot.property: lot.hours_after for lot in lots}, date, author)
    for lot in lots:
        lot.applied_from = date
    StudiedLot.objects.bulk_update(lots, ["applied_from"], batch_size=ROWS_A_WRITE)
    return len(lots)
