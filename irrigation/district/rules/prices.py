"""What each tariff charges in each window of a day."""

import datetime as dt
from collections.abc import Callable
from dataclasses import dataclass, field, replace
from decimal import Decimal
from functools import cache, partial
from typing import Any

from django.db.models import Count, Q
from django.utils.translation import gettext as _
from django.utils.translation import ngettext

from irrigation.district.models import District, Holiday, Tariff, TariffBand, TariffFlag, TariffSeries
from irrigation.district.models.tariffs import Days, coverage_faults
from irrigation.district.operating_day import OperatingDay
from irrigation.district.rules.holidays import tariff_holidays
from irrigation.formatting.figures import date_text
from irrigation.refusal import RefusalError

FINEST = Decimal("0.000001")
DEFAULT = ""  # in place of a tariff's name


@dataclass(frozen=True)
class Prices:
    energy: Decimal
    water: Decimal
    is_closed: bool
    flag: Decimal = field(repr=False)  # the part of `energy` that is the tariff flag's


def day_prices(district: District, day: OperatingDay, stand_in: Tariff | None = None) -> dict[str, list[Prices]]:
    """For the default tariff, whose place `stand_in` may take, and for each valid one that a lot points to."""
    calendar, defaults = _Calendar(district, day), _defaults()
    if _in_force(defaults, day.date) is None:
        raise RefusalError(_no_default(defaults, day.date))
    default_prices = calendar.prices(partial(_in_force, defaults))
    found = {DEFAULT: default_prices}
    for series in _series_in_use():
        if _in_force([series], day.date):
            found[series.name] = _with_water_of(default_prices, calendar.prices(partial(_in_force, [series])))
    if stand_in:
        found[DEFAULT] = calendar.prices(lambda date: stand_in)
        water = found[DEFAULT] if stand_in.series.prices_water else default_prices
        found = {name: _with_water_of(water, prices) for name, prices in found.items()}
    return found


def tariff_warnings(date: dt.date) -> list[str]:
    """One for each tariff that has no prices for the date, so that another is used in its place."""
    defaults, warnings = _defaults(), []
    used = _in_force(defaults, date)
    if used is None:
        return []
    values = {"date": date_text(date), "used": used}
    if not used.series.is_default:
        text = _("The default tariff “%(name)s” is not valid on %(date)s, so “%(used)s”, the one before, is used.")
        warnings.append(text % (values | {"name": defaults[0]}))
    for series in _series_in_use():
        if _in_force([series], date) is None:
            text = ngettext(
                "The tariff “%(name)s” is not valid on %(date)s, so %(count)s lot is planned on “%(used)s”.",
                "The tariff “%(name)s” is not valid on %(date)s, so %(count)s lots are planned on “%(used)s”.",
                series.lot_count,
            )
            warnings.append(text % (values | {"name": series, "count": series.lot_count}))
    return warnings


def _defaults() -> list[TariffSeries]:
    return list(TariffSeries.defaults().prefetch_related("tariffs__bands"))


def _series_in_use() -> list[Any]:
    """Each with its `lot_count`."""
    counted = TariffSeries.objects.annotate(lot_count=Count("properties", filter=Q(properties__retired=False)))
    return list(counted.filter(lot_count__gt=0).order_by("name").prefetch_related("tariffs__bands"))


def _in_force(candidates: list[TariffSeries], date: dt.date) -> Tariff | None:
    """Of the first series that has prices for the date."""
    tariffs = (Tariff.in_force(list(series.tariffs.all()), date) for series in candidates)
    return next(filter(None, tariffs), None)


def _no_default(defaults: list[TariffSeries], date: dt.date) -> str:
    if not defaults and TariffSeries.objects.exists():
        return _("No tariff is the default. Open one under Tariffs, and make it the default.")
    return _("No tariff is valid on %(date)s.") % {"date": date_text(date)}


def _with_water_of(source: list[Prices], prices: list[Prices]) -> list[Prices]:
    return [replace(window, water=other.water) for window, other in zip(prices, source, strict=True)]


class _Calendar:
    def __init__(self, district: District, day: OperatingDay) -> None:
        self.day, self.region = day, district.holiday_region
        self.flags, self.local_holidays = list(TariffFlag.objects.all()), list(Holiday.objects.all())

    def kind_of(self, date: dt.date) -> Days:
        is_local_holiday = any(holiday.falls_on(date) for holiday in self.local_holidays)
        if is_local_holiday or date in tariff_holidays(self.region, date.year):
            return Days.HOLIDAY
        return Days.WEEKEND if date.weekday() >= 5 else Days.WORKING

    def prices(self, tariff_on: Callable[[dt.date], Tariff | None]) -> list[Prices]:
        """A window that a band cuts is priced by its minutes, and one that a closed band touches is closed.

        A tariff that lapses at midnight prices the rest of the day, unless another follows it.
        """
        day = self.day

        @cache
        def bands_on(date: dt.date) -> dict[int, TariffBand]:
            tariff = tariff_on(date) or tariff_on(day.date)
            assert tariff
            return _band_by_minute(tariff, self.kind_of(date))

        prices = []
        for window in range(day.window_count):
            date = day.clock(window).date()
            bands = [bands_on(date)[minute] for minute in day.minutes(window)]
            flag = TariffFlag.in_force(self.flags, date)
            added = flag.energy_price if flag else Decimal(0)
            energy = Decimal(sum(band.energy_price for band in bands)) / 60 + added
            water = Decimal(sum(band.water_price for band in bands)) / 60
            is_closed = any(band.is_closed for band in bands)
            prices.append(Prices(energy.quantize(FINEST), water.quantize(FINEST), is_closed, added))
        return prices


def _band_by_minute(tariff: Tariff, kind: Days) -> dict[int, TariffBand]:
    bands = list(tariff.bands.all())
    if faults := coverage_faults(bands):
        raise RefusalError(f"{tariff}: {' '.join(faults)}")
    return {minute: band for band in bands if band.holds_on(kind) for minute in band.minutes()}
