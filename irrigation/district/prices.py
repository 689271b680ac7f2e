"""What the tariff charges in each window of a day."""

import datetime as dt
from decimal import Decimal
from functools import cache
from typing import NamedTuple

from django.utils.translation import gettext as _

from irrigation.district.days import OperatingDay
from irrigation.district.models import Tariff, TariffBand
from irrigation.district.models.tariffs import MINUTES_A_DAY
from irrigation.refusal import RefusalError

FINEST = Decimal("0.000001")


class Prices(NamedTuple):
    energy: Decimal
    water: Decimal


def window_prices(day: OperatingDay) -> list[Prices]:
    """A window that a band cuts is priced by its minutes. Each window takes the tariff of its own calendar date."""
    bands_on = cache(_band_by_minute)
    prices = []
    for window in range(day.window_count):
        clock = day.clock(window)
        first = clock.hour * 60 + clock.minute
        bands = [bands_on(clock.date())[(first + minute) % MINUTES_A_DAY] for minute in range(60)]
        energy, water = sum(band.energy_price for band in bands), sum(band.water_price for band in bands)
        prices.append(Prices((Decimal(energy) / 60).quantize(FINEST), (Decimal(water) / 60).quantize(FINEST)))
    return prices


def _band_by_minute(date: dt.date) -> dict[int, TariffBand]:
    tariff = Tariff.in_force(date)
    if tariff is None:
        raise RefusalError(_("No tariff is valid on %(date)s.") % {"date": date})
    covered = [(minute, band) for band in tariff.bands.all() for minute in band.minutes()]
    if sorted(minute for minute, _band in covered) != list(range(MINUTES_A_DAY)):
        raise RefusalError(_("The bands of the tariff “%(name)s” leave a gap or overlap.") % {"name": tariff.name})
    return dict(covered)
