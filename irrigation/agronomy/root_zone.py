"""The daily balance of the root zone with a single Kc, for every sector at once. Depths are mm over the whole area."""

import datetime as dt
from decimal import Decimal
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]
Flags = NDArray[np.bool_]

HOTTER_DAY = 1.25  # how far a day's use may pass what was expected of it, and still cause no stress
MINUTES_A_DAY = 24 * 60
SHORTEST_RUN_MINUTES = 15  # less is not worth a visit, and hardly fills the pipes
# The note under the book's table 22: its depletion fractions are for one rate of use, and change with the rate.
TABLE_ETC_MM = 5
FRACTION_A_MM = 0.04
LEAST_FRACTION = 0.1
GREATEST_FRACTION = 0.8


class Plantings(NamedTuple):
    """The crop and soil of every sector. Each field is an array by sector."""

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
    """What one day does to the root zone."""

    depletion: Floats  # at the end of the day
    et: Floats
    drainage: Floats
    ks: Floats  # the stress coefficient, which is 1 with no stress


def net_mm_a_m3(area_ha: Decimal, efficiency_percent: int) -> float:
    """Return the depth that one m³ gives, after the system's losses."""
    return efficiency_percent / 1000 / float(area_ha)


def stand_on(crops: Plantings, date: dt.date) -> Stand:
    """Return the crops on a date, with Kc by equation 66.

    Roots deepen until mid-season, into soil that is taken to be at field capacity.
    """
    age = date.toordinal() - crops.planted_on + 1
    days_to_middle = crops.initial_days + crops.growth_days
    cycle = days_to_middle + crops.middle_days + crops.late_days
    day_of_cycle = np.where(crops.is_perennial > 0, (age - 1) % cycle + 1, age)
    rising = np.clip((day_of_cycle - crops.initial_days) / crops.growth_days, 0, 1)
    falling = np.clip((day_of_cycle - days_to_middle - crops.middle_days) / crops.late_days, 0, 1)
    kc = crops.kc_initial + rising * (crops.kc_middle - crops.kc_initial) + falling * (crops.kc_end - crops.kc_middle)
    root_growth = np.clip((age - 1) / days_to_middle, 0, 1)
    root_m = crops.first_root_m + root_growth * (crops.root_m - crops.first_root_m)
    is_growing = (age >= 1) & (day_of_cycle <= cycle)
    return Stand(is_growing, kc=kc * is_growing, taw=1000 * crops.holds * root_m)


def readily_available(taw: Floats, depletion_fraction: Floats, etc: Floats) -> Floats:
    """Return the water that the crop can take without stress (RAW). A day of higher use leaves less of it."""
    adjusted_fraction = depletion_fraction + FRACTION_A_MM * (TABLE_ETC_MM - etc)
    return taw * np.clip(adjusted_fraction, LEAST_FRACTION, GREATEST_FRACTION)


def step(depletion: Floats, taw: Floats, raw: Floats, etc: Floats, water: Floats) -> Step:
    """Advance a day by equations 84, 85 and 88. `water` is rain and net irrigation.

    Stress goes by the depletion at dawn.
    """
    ks = np.clip((taw - depletion) / (taw - raw), 0, 1)
    et = np.minimum(ks * etc, np.maximum(taw - depletion + water, 0))
    shortfall = depletion + et - water
    return Step(depletion=np.maximum(shortfall, 0), et=et, drainage=np.maximum(-shortfall, 0), ks=ks)


def minutes_to_refill(
    depletion: Floats,
    taw: Floats,
    depletion_fraction: Floats,
    etc: Floats,
    mm_an_hour: Floats,
    daily: bool,
    step_minutes: int,
) -> NDArray[np.int64]:
    """Return the minutes that refill each root zone, to the nearest step, since the balance carries the rest.

    `etc` is expected of the day that is being planned. Unless `daily`, a sector waits until that day could stress it.
    Shallow roots can spend their readily available water within a day, so they are given part of that day's use too.
    A run that would be too short waits for another day or, if the crop cannot wait, is made the shortest run.
    """
    hot_day_etc = HOTTER_DAY * etc
    beyond_raw = depletion + hot_day_etc - readily_available(taw, depletion_fraction, hot_day_etc)
    is_due = daily | (beyond_raw > 0)
    mm_a_step = mm_an_hour * (step_minutes / 60)
    refill = step_minutes * np.rint(depletion / mm_a_step)
    refill = np.where(is_due & (refill >= SHORTEST_RUN_MINUTES), refill, 0)
    against_stress = step_minutes * np.ceil(beyond_raw / mm_a_step)
    against_stress = np.where(beyond_raw > 0, np.maximum(against_stress, SHORTEST_RUN_MINUTES), 0)
    return np.asarray(np.minimum(np.maximum(refill, against_stress), MINUTES_A_DAY), np.int64)
