"""What each tariff charges in each window of a day."""

import datetime as dt
from dataclasses import dataclass, field, replace
from decimal import Decimal
from functools import cache

from django.core.exceptions import ValidationError
from django.utils.translation import gettext as _

from irrigation.district.days import OperatingDay
from irrigation.district.models import District, Holiday, Property, Tariff, TariffBand, TariffFlag
from irrigation.district.models.tariffs import Days
from irrigation.refusal import RefusalError

FINEST = Decimal("0.000001")
DEFAULT = ""  # in place of a tariff's name


@dataclass(frozen=True)
class Prices:
    energy: Decimal
    water: Decimal
    is_closed: bool
    flag: Decimal = field(repr=False)  # the part of `energy` that is the tariff flag's


def day_prices(district: District, day: OperatingDay, default: Tariff | None = None) -> dict[str, list[Prices]]:
    """For the default tariff, which `default` may stand in for, and for each one that a lot names."""
    tariffs, calendar = list(Tariff.objects.prefetch_related("bands")), _Calendar(district, day)
    names = (
        Property.objects.filter(retired=False).exclude(tariff="").order_by("tariff").values_list("tariff").distinct()
    )
    usual = calendar.prices([each for each in tariffs if each.is_default], DEFAULT, default)
    found = {name: calendar.prices([each for each in tariffs if each.name == name], name) for (name,) in names}
    if default and not default.is_default:  # which prices no water
        found[DEFAULT], usual = usual, calendar.prices([each for each in tariffs if each.is_default], DEFAULT)
    return {DEFAULT: usual} | {
        name: [replace(own, water=each.water) for own, each in zip(prices, usual, strict=True)]
        for name, prices in found.items()
    }


class _Calendar:
    def __init__(self, district: District, day: OperatingDay) -> None:
        self.day, self.flags = day, list(TariffFlag.objects.all())
        self.public, self.local = district.public_holidays(), list(Holiday.objects.all())

    def kind_of(self, date: dt.date) -> Days:
        if date in self.public or any(each.falls_on(date) for each in self.local):
            return Days.HOLIDAY
        return Days.WEEKEND if date.weekday() >= 5 else Days.WORKING

    def prices(self, among: list[Tariff], name: str, forced: Tariff | None = None) -> list[Prices]:
        """A window that a band cuts is priced by its minutes, and one that a closed band touches is closed."""
        day = self.day
        at_start = forced or Tariff.in_force(among, day.date)
        if at_start is None:
            text = (
                _("The tariff “%(name)s” is not valid on %(date)s.") if name else _("No tariff is valid on %(date)s.")
            )
            raise RefusalError(text % {"date": day.date, "name": name})

        @cache
        def bands_on(date: dt.date) -> dict[int, TariffBand]:
            return _band_by_minute(forced or Tariff.in_force(among, date) or at_start, self.kind_of(date))

        prices = []
        for window in range(day.window_count):
            date = day.clock(window).date()
            bands, flag = [bands_on(date)[at] for at in day.minutes(window)], TariffFlag.in_force(self.flags, date)
            added = flag.energy_price if flag else Decimal(0)
            energy = Decimal(sum(band.energy_price for band in bands)) / 60 + added
            water = Decimal(sum(band.water_price for band in bands)) / 60
            prices.append(
                Prices(energy.quantize(FINEST), water.quantize(FINEST), any(each.is_closed for each in bands), added)
            )
        return prices


def _band_by_minute(tariff: Tariff, kind: Days) -> dict[int, TariffBand]:
    bands = list(tariff.bands.all())
    try:
        tariff.check_parts(bands)
    except ValidationError as error:
        raise RefusalError(f"{tariff}: {' '.join(error.messages)}") from None
    return {minute: band for band in bands if band.holds_on(kind) for minute in band.minutes()}
