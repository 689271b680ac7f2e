"""Put properties, from a date, on their own prices with the discount in other hours."""

import datetime as dt
import re
from collections import defaultdict
from collections.abc import Mapping
from itertools import count

from django.utils.translation import gettext as _

from irrigation.access import audit
from irrigation.access.stored_language import stored_language
from irrigation.district.bulk import ROWS_A_WRITE
from irrigation.district.discount_hours.following import copy_prices_into
from irrigation.district.discount_hours.moved_bands import discount_hours_of
from irrigation.district.models import Property, Tariff, TariffSeries, TariffSwitch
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
        after = _series_with(before, placement, date, author)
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


def _series_with(before: TariffSeries | None, placement: str, date: dt.date, author: str) -> TariffSeries:
    """Return a series that follows the prices of `before` from the date on. One that was made earlier is used again."""
    prices = tariff_of(before, date)
    if not discount_hours_of(list(prices.bands.all()), len(minutes_in(placement))):
        raise RefusalError(_("The tariff “%(name)s” no longer has a discount to move.") % {"name": prices})
    source = _source_of(before) if prices.series == before else None
    series = TariffSeries.objects.filter(follows=source, discount_hours=placement).first()
    if series is None:
        series = TariffSeries(name=_free_name(prices.series.name, placement), follows=source, discount_hours=placement)
    series.follows_from = min(series.follows_from or date, date)
    save_record(series, author)
    copy_prices_into(series, author)
    return series


def _source_of(series: TariffSeries) -> TariffSeries | None:
    """Where its prices are entered. None is the default."""
    return series.follows if series.follows_from else series


def _free_name(source_name: str, placement: str) -> str:
    stem = PLACEMENT_IN_A_NAME.sub("", source_name)
    endings = (f" · {placement}" + (f" ({number})" if number > 1 else "") for number in count(1))
    names = (stem[: MAX_NAME - len(ending)].strip() + ending for ending in endings)
    return next(name for name in names if series_named(name) is None)
