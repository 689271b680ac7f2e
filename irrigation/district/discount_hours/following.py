"""A tariff with the discount moved *follows* the one that it was made from, so that new prices are entered once."""

import datetime as dt
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from irrigation.district.discount_hours.moved_bands import charge_alike, with_discount_in
from irrigation.district.models import Tariff, TariffBand, TariffSeries
from irrigation.district.operating_day import DAY
from irrigation.district.record_changes import delete_or_retire, save_record
from irrigation.district.rules.prices import first_in_force


class DatedBands(NamedTuple):
    valid_until: dt.date | None
    bands: list[TariffBand]

    def matches(self, tariff: Tariff) -> bool:
        return tariff.valid_until == self.valid_until and charge_alike(list(tariff.bands.all()), self.bands)


def followers_of(source: TariffSeries) -> list[TariffSeries]:
    source_ids = {source.pk, None} if source.is_default else {source.pk}
    return [series for series in TariffSeries.objects.exclude(follows_from=None) if series.follows_id in source_ids]


def update_followers(author: str) -> None:
    for series in TariffSeries.objects.exclude(follows_from=None):
        copy_prices_into(series, author)


def copy_prices_into(series: TariffSeries, author: str) -> None:
    """Only what differs is written."""
    wanted = _prices_to_have(series)
    if not wanted:
        return  # a series is never left without prices
    stored = {tariff.valid_from: tariff for tariff in series.tariffs.all()}
    for valid_from in stored.keys() - wanted.keys():
        delete_or_retire(stored[valid_from], author)
    for valid_from, prices in wanted.items():
        if valid_from in stored and prices.matches(stored[valid_from]):
            continue
        tariff = stored.get(valid_from) or Tariff(series=series, valid_from=valid_from)
        tariff.valid_until = prices.valid_until
        save_record(tariff, author, prices.bands)


def stop_following_if_changed(series: TariffSeries) -> None:
    """Prices that were given by hand are never written over."""
    if series.follows_from is None:
        return
    stored = {tariff.valid_from: tariff for tariff in series.tariffs.all()}
    wanted = _prices_to_have(series)
    is_the_same = stored.keys() == wanted.keys() and all(wanted[date].matches(stored[date]) for date in wanted)
    if series.is_default or not is_the_same:
        stop_following([series.pk])


def stop_following(series_ids: Sequence[int]) -> None:
    TariffSeries.objects.filter(pk__in=series_ids).update(follows=None, follows_from=None, discount_hours="")


def _prices_to_have(series: TariffSeries) -> dict[dt.date | None, DatedBands]:
    """By the date on which they begin."""
    assert series.follows_from
    sources = TariffSeries.objects.filter(pk=series.follows_id) if series.follows_id else TariffSeries.defaults()
    return {
        date: DatedBands(tariff.valid_until, with_discount_in(list(tariff.bands.all()), series.discount_hours))
        for date, tariff in _tariffs_in_turn(list(sources.prefetch_related("tariffs__bands")), series.follows_from)
    }


def _tariffs_in_turn(sources: list[TariffSeries], first_day: dt.date) -> Iterator[tuple[dt.date, Tariff]]:
    """Each tariff with the date on which it comes into force, or does so again after one that was for a season."""
    tariffs = [tariff for source in sources for tariff in source.tariffs.all()]
    starts = {tariff.valid_from for tariff in tariffs if tariff.valid_from}
    lapses = {tariff.valid_until + DAY for tariff in tariffs if tariff.valid_until and tariff.valid_until < dt.date.max}
    previous = None
    for date in sorted(date for date in {first_day} | starts | lapses if date >= first_day):
        tariff = first_in_force(sources, date)
        if tariff and tariff != previous:
            yield date, tariff
        previous = tariff
