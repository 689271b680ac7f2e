"""A tariff's bands with the discount in other hours.

A tariff does not say which of its bands is the discount. On each kind of day it is taken to be the lowest price, if
that holds for as long as the discount does and some open hour costs more.
"""

import datetime as dt
from collections import Counter, defaultdict
from collections.abc import Sequence
from decimal import Decimal
from typing import NamedTuple

from irrigation.district.discount_hours.placements import placement_text, stretches_of
from irrigation.district.models import TariffBand
from irrigation.district.models.tariffs import KINDS_OF_DAY, Days
from irrigation.spreadsheets.clock_ranges import minutes_in

KINDS_IN = {Days.ALL: set(KINDS_OF_DAY), Days.OFF: {Days.WEEKEND, Days.HOLIDAY}} | {
    kind: {kind} for kind in KINDS_OF_DAY
}


class Charge(NamedTuple):
    energy_price: Decimal
    is_closed: bool


def charges_by_minute(bands: Sequence[TariffBand], kind: Days) -> dict[int, Charge]:
    holding = [band for band in bands if band.holds_on(kind)]
    return {minute: Charge(band.energy_price, band.is_closed) for band in holding for minute in band.minutes()}


def charge_alike(first: Sequence[TariffBand], second: Sequence[TariffBand]) -> bool:
    return all(charges_by_minute(first, kind) == charges_by_minute(second, kind) for kind in KINDS_OF_DAY)


def discount_hours_of(bands: Sequence[TariffBand], length_minutes: int) -> str:
    """Return where the discount lies on a working day, or "" if the tariff has none."""
    return placement_text(_discount_minutes(charges_by_minute(bands, Days.WORKING), length_minutes))


def with_discount_in(bands: Sequence[TariffBand], placement: str) -> list[TariffBand]:
    """Return unsaved bands. The hours that lose the discount get the usual price, and closed ones stay closed."""
    kinds_by_band: dict[tuple[int, int, Charge], set[Days]] = defaultdict(set)
    for kind in KINDS_OF_DAY:
        minutes_by_charge = defaultdict(set)
        for minute, charge in _moved(charges_by_minute(bands, kind), minutes_in(placement)).items():
            minutes_by_charge[charge].add(minute)
        for charge, minutes in minutes_by_charge.items():
            for start, end in stretches_of(minutes) or [(0, 0)]:
                kinds_by_band[start, end, charge].add(kind)

    moved = []
    for (start, end, charge), kinds in sorted(kinds_by_band.items(), key=lambda item: item[0]):
        for days, covered in KINDS_IN.items():
            if covered <= kinds:
                kinds -= covered
                moved.append(TariffBand(days=days, starts=_time(start), ends=_time(end), **charge._asdict()))
    return moved


def _discount_minutes(charges: dict[int, Charge], length_minutes: int) -> set[int]:
    prices = {minute: charge.energy_price for minute, charge in charges.items() if not charge.is_closed}
    lowest = min(prices.values(), default=0)
    cheapest = {minute for minute, price in prices.items() if price == lowest}
    return cheapest if length_minutes <= len(cheapest) < len(prices) else set()


def _moved(charges: dict[int, Charge], placement: frozenset[int]) -> dict[int, Charge]:
    discounted = _discount_minutes(charges, len(placement))
    if not discounted:
        return charges
    others = Counter(charge for minute, charge in charges.items() if minute not in discounted and not charge.is_closed)
    usual, discount = others.most_common(1)[0][0], charges[min(discounted)]
    opened = {minute for minute in placement if not charges[minute].is_closed}
    return charges | dict.fromkeys(discounted, usual) | dict.fromkeys(opened, discount)


def _time(minute: int) -> dt.time:
    return dt.time(*divmod(minute, 60))
