"""The daily balance of the root zone with a single Kc, for every sector at once. Depths are mm over the whole area."""

import datetime as dt
from decimal import Decimal
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]
Flags = NDArray[np.bool_]

HOTTER_DAY = 1.25  # how far a day's use may pass what was expected of it, and still cause no stress


class Plantings(NamedTuple):
    """An array for each, by sector."""

    planted_on: Floats  # as an ordinal
    kc_initial: Floats
    kc_middle: Floats
    kc_end: Floats
    initial_days: Floats
    growth_days: Floats
    middle_days: Floats
    late_days: Floats
    first_root_m: Floats
    root_m: Floats
    depletion_fraction: Floats
    is_perennial: Floats
    holds: Floats  # field capacity less wilting point, times the wetted fraction


class Stand(NamedTuple):
    """The crop on one day."""

    is_growing: Flags
    kc: Floats
    taw: Floats  # total available water


class Step(NamedTuple):
    depletion: Floats  # at the end of the day
    et: Floats
    drainage: Floats
    ks: Floats


def net_mm_a_m3(area_ha: Decimal, efficiency_percent: int) -> float:
    """The depth that one m³ gives, after the system's losses."""
    return efficiency_percent / 1000 / float(area_ha)


def stand_on(crops: Plantings, date: dt.date) -> Stand:
    """Kc by equation 66. Roots deepen until mid-season, into soil that is taken to be at field capacity."""
    age = date.toordinal() - crops.planted_on + 1
    grown = crops.initial_days + crops.growth_days
    cycle = grown + crops.middle_days + crops.late_days
    day = np.where(crops.is_perennial > 0, (age - 1) % cycle + 1, age)
    rising = np.clip((day - crops.initial_days) / crops.growth_days, 0, 1)
    falling = np.clip((day - grown - crops.middle_days) / crops.late_days, 0, 1)
    kc = crops.kc_initial + rising * (crops.kc_middle - crops.kc_initial) + falling * (crops.kc_end - crops.kc_middle)
    root_m = crops.first_root_m + np.clip((age - 1) / grown, 0, 1) * (crops.root_m - crops.first_root_m)
    is_growing = (age >= 1) & (day <= cycle)
    return Stand(is_growing, kc * is_growing, 1000 * crops.holds * root_m)


def readily_available(taw: Floats, depletion_fraction: Floats, etc: Floats) -> Floats:
    """The table's p is for 5 mm a day. A thirstier day leaves less that the crop can take without stress."""
    return taw * np.clip(depletion_fraction + 0.04 * (5 - etc), 0.1, 0.8)


def step(depletion: Floats, taw: Floats, raw: Floats, etc: Floats, water: Floats) -> Step:
    """Equations 84, 85 and 88. `water` is rain and net irrigation. Stress goes by the depletion at dawn."""
    ks = np.clip((taw - depletion) / (taw - raw), 0, 1)
    et = np.minimum(ks * etc, np.maximum(taw - depletion + water, 0))
    short = depletion + et - water
    return Step(np.maximum(short, 0), et, np.maximum(-short, 0), ks)


def hours_to_refill(
    depletion: Floats, taw: Floats, depletion_fraction: Floats, etc: Floats, mm_an_hour: Floats, daily: bool
) -> NDArray[np.int64]:
    """To the nearest hour, since the balance carries the rest. `etc` is expected of the day that is being planned.

    Shallow roots can spend their readily available water within a day, so they are given part of that day's use too.
    """
    beyond_raw = depletion + HOTTER_DAY * etc - readily_available(taw, depletion_fraction, HOTTER_DAY * etc)
    refill = np.rint(depletion / mm_an_hour) * (daily | (beyond_raw > 0))
    return np.asarray(np.clip(np.maximum(refill, np.ceil(beyond_raw / mm_an_hour)), 0, 24), np.int64)


def shared_out(hours: list[int], most: int) -> list[int]:
    """Cut one pump's hours to `most`, always from the sector that keeps the largest part of its own."""
    kept = list(hours)
    while sum(kept) > max(most, 0):
        kept[max(range(len(kept)), key=lambda each: (kept[each] / max(hours[each], 1), kept[each]))] -= 1
    return kept
