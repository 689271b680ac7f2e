"""The bands of the tariffs that a district can start from."""

import datetime as dt
from decimal import Decimal
from functools import partial

from irrigation.district.models import TariffBand
from irrigation.district.models.tariffs import Days

DISCOUNT_STARTS = dt.time(21, 30)
DISCOUNT_ENDS = dt.time(6)
PEAK_STARTS = dt.time(17)
PEAK_ENDS = dt.time(20)
PRICE_DECIMAL_PLACES = 6


def dissertation_bands() -> list[TariffBand]:
    """Return the two bands of Araújo (2010), table 5.1."""
    return [
        TariffBand(starts=dt.time(6), ends=dt.time(21), energy_price=Decimal(1), water_price=Decimal(1)),
        TariffBand(starts=dt.time(21), ends=dt.time(6), energy_price=Decimal("0.4"), water_price=Decimal(1)),
    ]


def discount_bands(
    price: Decimal, discount_percent: Decimal, water_price: Decimal = Decimal(0), closes_peak: bool = False
) -> list[TariffBand]:
    """Return bands with the irrigator's discount, in the hours that it has long had."""
    discounted_price = round(price * (1 - discount_percent / 100), PRICE_DECIMAL_PLACES)
    night = TariffBand(
        starts=DISCOUNT_STARTS, ends=DISCOUNT_ENDS, energy_price=discounted_price, water_price=water_price
    )
    full_price_band = partial(TariffBand, energy_price=price, water_price=water_price)
    if not closes_peak:
        return [full_price_band(starts=DISCOUNT_ENDS, ends=DISCOUNT_STARTS), night]
    return [
        full_price_band(starts=DISCOUNT_ENDS, ends=PEAK_STARTS),
        full_price_band(starts=PEAK_STARTS, ends=PEAK_ENDS, days=Days.WORKING, is_closed=True),
        full_price_band(starts=PEAK_STARTS, ends=PEAK_ENDS, days=Days.OFF),
        full_price_band(starts=PEAK_ENDS, ends=DISCOUNT_STARTS),
        night,
    ]
