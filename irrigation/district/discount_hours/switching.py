"""Put properties, from a date, on their own prices with the discount in other hours."""

import datetime as dt
import re
from collections import defaultdict
from collections.abc import Mapping, Sequence
from itertools import count

from django.utils.translation import gettext as _

from irrigation.access import audit
from irrigation.access.stored_language import stored_language
from irrigation.district.bulk import ROWS_A_WRITE
from irrigation.district.discount_hours.moved_bands import charges_by_minute, discount_hours_of, with_discount_in
from irrigation.district.models import Property, Tariff, TariffBand, TariffSeries, TariffSwitch
from irrigation.district.models.tariffs import KINDS_OF_DAY
from irrigation.district.record_changes import save_record
from irrigation.district.rules.prices import default_tariff
from irrigation.district.tariff_changes import series_named
from irrigation.formatting.dates import date_text
from irrigation.refusal import RefusalError
from irrigation.spreadsheets.clock_ranges import minutes_in
from irrigation.spreadsheets.messages import listing
from irrigation.spreadsheets.records import MAX_NAME

PLACEMENT_IN_A_NAME = re.compile(r" · \d\d:\d\d-.*")


def tariff_of(series: TariffSeries | None, date: dt.date) -> Tariff:
    """The prices of a property on this series: those in force, or else the next to begin, or else the default's."""
    tariffs = list(series.tariffs.all()) if series else []
    coming = (tariff for tariff in tariffs if tariff.valid_from and tariff.valid_from > date)
    return Tariff.in_force(tariffs, date) or next(coming, None) or default_tariff(date)


def switch_discount_hours(placements: Mapping[Property, str], date: dt.date, author: str) -> None:
    """The caller holds the district's lock. Properties with the same prices and hours share one new tariff."""
    _refuse_if_switching_later(placements, date)
    groups = defaultdict(list)
    for property, placement in placements.items():
        groups[property.tariff, placement].append(property)
    for (before, placement), properties in groups.items():
        after = _series_with(tariff_of(before, date), placement, date, author)
        switches = [TariffSwitch(property=property, date=date, before=before, after=after) for property in properties]
        TariffSwitch.objects.bulk_create(switches, batch_size=ROWS_A_WRITE)
        for property in properties:
            property.tariff = after
        Property.objects.bulk_update(properties, ["tariff"], batch_size=ROWS_A_WRITE)
        with stored_language():
            subject = _("lots put on %(tariff)s from %(date)s") % {"tariff": after, "date": date_text(date)}
            audit.record(author, audit.Action.CHANGED, subject, ", ".join(map(str, properties)))


def _refuse_if_switching_later(placements: Mapping[Property, str], date: dt.date) -> None:
    later = TariffSwitch.objects.filter(date__gte=date).select_related("property").order_by("-date")
    switches = [switch for switch in later if switch.property in placements]
    if switches:
        text = _("These lots already change tariff, the last on %(date)s: %(names)s. Choose a later date.")
        names = [switch.property.name for switch in switches]
        raise RefusalError(text % {"date": date_text(switches[0].date), "names": listing(names)})


def _series_with(source: Tariff, placement: str, date: dt.date, author: str) -> TariffSeries:
    """Return a series with the source's prices from the date on. One that was made earlier is used if it has them."""
    if not discount_hours_of(list(source.bands.all()), len(minutes_in(placement))):
        raise RefusalError(_("The tariff “%(name)s” no longer has a discount to move.") % {"name": source})
    bands = with_discount_in(list(source.bands.all()), placement)
    for number in count(1):
        ending = f" · {placement}" + (f" ({number})" if number > 1 else "")
        name = PLACEMENT_IN_A_NAME.sub("", source.series.name)[: MAX_NAME - len(ending)].strip() + ending
        series = series_named(name)
        if series is None:
            break
        in_force = Tariff.in_force(list(series.tariffs.all()), date)
        if in_force and _charge_alike(list(in_force.bands.all()), bands):
            return series

    series = TariffSeries(name=name)
    save_record(series, author)
    for tariff in source.series.tariffs.exclude(valid_until__lt=date):
        begins_later = tariff.valid_from is not None and tariff.valid_from > date
        if begins_later or tariff == source:
            copy = Tariff(series=series, valid_until=tariff.valid_until)
            copy.valid_from = tariff.valid_from if begins_later else date
            save_record(copy, author, with_discount_in(list(tariff.bands.all()), placement))
    return series


def _charge_alike(first: Sequence[TariffBand], second: Sequence[TariffBand]) -> bool:
    return all(charges_by_minute(first, kind) == charges_by_minute(second, kind) for kind in KINDS_OF_DAY)
