"""What each tariff charges in each window of a day."""

import calendar
import datetime as dt
from collections import Counter
from collections.abc import Callable, Iterable, Sequence, Set
from dataclasses import dataclass, field, replace
from decimal import Decimal
from functools import cache, partial
from typing import NamedTuple

from django.utils.translation import gettext as _
from django.utils.translation import ngettext

from irrigation.district.models import District, Holiday, Property, Tariff, TariffBand, TariffFlag, TariffSeries
from irrigation.district.models.discount_hours import tariff_name_on
from irrigation.district.models.tariffs import Days, coverage_faults
from irrigation.district.operating_day import OperatingDay
from irrigation.district.rules.holidays import tariff_holidays
from irrigation.formatting.dates import date_text
from irrigation.formatting.translatable import translatable
from irrigation.refusal import RefusalError

PRICE_STEP = Decimal("0.000001")
DEFAULT_TARIFF = ""  # in place of a tariff's name


@dataclass(frozen=True)
class Prices:
    energy: Decimal
    water: Decimal
    is_closed: bool
    flag: Decimal = field(repr=False)  # the part of `energy` that is the tariff flag's


class _Band(NamedTuple):
    band: TariffBand
    minutes: frozenset[int]


class TariffsInUse(NamedTuple):
    """As they stand on a date, and until a tariff or a property's choice of one changes."""

    defaults: list[TariffSeries]
    series: list[TariffSeries]  # that properties are on
    names: Set[str | None]  # theirs, with None if a property has no tariff


def tariffs_in_use(date: dt.date) -> TariffsInUse:
    names = set(
        Property.objects.filter(retired=False).order_by().values_list(tariff_name_on(date), flat=True).distinct()
    )
    return TariffsInUse(_defaults(), _series_named(names), names)


def day_prices(
    district: District, day: OperatingDay, stand_in: Tariff | None = None, in_use: TariffsInUse | None = None
) -> dict[str, list[Prices]]:
    """Return each window's prices by tariff: the default, and each valid one that a property points to.

    `stand_in` takes the place of the default.
    """
    pricer = DayPricer(district, day)
    defaults, series_in_use, _names = in_use or tariffs_in_use(day.date)
    if first_in_force(defaults, day.date) is None:
        raise RefusalError(translatable(lambda: _no_default_message(defaults, day.date)))
    default_prices = pricer.prices(partial(first_in_force, defaults))

    prices_by_tariff = {DEFAULT_TARIFF: default_prices}
    for series in series_in_use:
        if first_in_force([series], day.date):
            prices_by_tariff[series.name] = pricer.prices(partial(first_in_force, [series]))

    water_prices = default_prices
    if stand_in:
        prices_by_tariff[DEFAULT_TARIFF] = pricer.prices(lambda date: stand_in)
        if stand_in.series.prices_water:
            water_prices = prices_by_tariff[DEFAULT_TARIFF]
    return {name: _with_water_of(water_prices, prices) for name, prices in prices_by_tariff.items()}


def tariff_warnings(date: dt.date) -> list[str]:
    """Return a warning for each tariff that has no prices for the date, so that another is used in its place."""
    defaults = _defaults()
    used = first_in_force(defaults, date)
    if used is None:
        return []
    warnings = []
    values = {"date": date_text(date), "used": used}
    if not used.series.is_default:
        message = _("The default tariff “%(name)s” is not valid on %(date)s, so “%(used)s”, the one before, is used.")
        warnings.append(message % (values | {"name": defaults[0]}))
    counts = Counter(Property.objects.filter(retired=False).values_list(tariff_name_on(date), flat=True))
    for series in _series_named(counts):
        if first_in_force([series], date) is None:
            message = ngettext(
                "The tariff “%(name)s” is not valid on %(date)s, so %(count)s lot is planned on “%(used)s”.",
                "The tariff “%(name)s” is not valid on %(date)s, so %(count)s lots are planned on “%(used)s”.",
                counts[series.name],
            )
            warnings.append(message % (values | {"name": series, "count": counts[series.name]}))
    return warnings


def _defaults() -> list[TariffSeries]:
    return list(TariffSeries.defaults().prefetch_related("tariffs__bands"))


def _series_named(names: Iterable[str | None]) -> list[TariffSeries]:
    named = TariffSeries.objects.filter(name__in=list(filter(None, names)))
    return list(named.order_by("name").prefetch_related("tariffs__bands"))


def default_tariff(date: dt.date) -> Tariff:
    defaults = _defaults()
    tariff = first_in_force(defaults, date)
    if tariff is None:
        raise RefusalError(translatable(lambda: _no_default_message(defaults, date)))
    return tariff


def first_in_force(candidates: list[TariffSeries], date: dt.date) -> Tariff | None:
    """Return the tariff of the first series that has prices for the date."""
    tariffs = (Tariff.in_force(list(series.tariffs.all()), date) for series in candidates)
    return next(filter(None, tariffs), None)


def _no_default_message(defaults: list[TariffSeries], date: dt.date) -> str:
    if not defaults and TariffSeries.objects.exists():
        return _("No tariff is the default. Open one under Tariffs, and make it the default.")
    return _("No tariff is valid on %(date)s.") % {"date": date_text(date)}


def _with_water_of(source: list[Prices], prices: list[Prices]) -> list[Prices]:
    return [replace(price, water=source_price.water) for price, source_price in zip(prices, source, strict=True)]


class DayPricer:
    """Prices the windows of one day on any tariff, by the holidays and the tariff flags."""

    def __init__(self, district: District, day: OperatingDay) -> None:
        self.day = day
        self.region = district.holiday_region
        self.flags = list(TariffFlag.objects.all())
        self.local_holidays = list(Holiday.objects.all())

    def prices(self, tariff_on: Callable[[dt.date], Tariff | None]) -> list[Prices]:
        """Return each window's prices. A tariff that lapses at midnight prices the rest, unless another follows it."""

        @cache
        def bands_on(date: dt.date) -> list[_Band]:
            tariff = tariff_on(date) or tariff_on(self.day.date)
            assert tariff
            return _bands_of(tariff, self.kind_of_day(date))

        return self._prices(bands_on)

    def prices_of_bands(self, bands: Sequence[TariffBand]) -> list[Prices]:
        """For a tariff that is not saved."""
        return self._prices(cache(lambda date: _holding_on(self.kind_of_day(date), bands)))

    def _prices(self, bands_on: Callable[[dt.date], list[_Band]]) -> list[Prices]:
        prices = []
        for window in range(self.day.window_count):
            date = self.day.clock(window).date()
            flag = TariffFlag.in_force(self.flags, date)
            prices.append(_window_prices(self.day.minutes(window), bands_on(date), flag))
        return prices

    def kind_of_day(self, date: dt.date) -> Days:
        is_local_holiday = any(holiday.falls_on(date) for holiday in self.local_holidays)
        if is_local_holiday or date in tariff_holidays(self.region, date.year):
            return Days.HOLIDAY
        return Days.WEEKEND if date.weekday() >= calendar.SATURDAY else Days.WORKING


def _window_prices(minutes: list[int], bands: list[_Band], flag: TariffFlag | None) -> Prices:
    """Price a window by the mean of its minutes. It is closed if any of them is."""
    energy = water = Decimal(0)
    is_closed = False
    for band, band_minutes in bands:
        if count := len(band_minutes.intersection(minutes)):
            energy += count * band.energy_price
            water += count * band.water_price
            is_closed |= band.is_closed
    flag_price = flag.energy_price if flag else Decimal(0)
    energy = energy / len(minutes) + flag_price
    water /= len(minutes)
    return Prices(energy.quantize(PRICE_STEP), water.quantize(PRICE_STEP), is_closed, flag_price)


def _bands_of(tariff: Tariff, kind: Days) -> list[_Band]:
    bands = list(tariff.bands.all())
    if coverage_faults(bands):
        raise RefusalError(translatable(lambda: f"{tariff}: {' '.join(coverage_faults(bands))}"))
    return _holding_on(kind, bands)


def _holding_on(kind: Days, bands: Sequence[TariffBand]) -> list[_Band]:
    return [_Band(band, band.minutes()) for band in bands if band.holds_on(kind)]
