"""Reference evapotranspiration of a day by Penman-Monteith, with the book's estimates for what was not measured."""

import datetime as dt
import math
from collections.abc import Mapping
from typing import NamedTuple

import refet

WORLD_WIND_MS = 2.0  # at 2 m
LEAST_WIND_MS = 0.5  # at 2 m. The book's limit: in calm air, buoyancy still carries vapour away
STANDARD_WIND_HEIGHT_M = 2
DARKEST_SKY = 0.02  # of the extraterrestrial radiation. With less, or more than all of it, the sensor is broken.
# Shares of the extraterrestrial radiation that reach the ground.
OVERCAST_SHARE = 0.25  # equation 35's a_s
SUNSHINE_SHARE = 0.5  # and its b_s
CLEAR_SKY_SHARE = 0.75  # at sea level, by equation 37
CLEAR_SKY_SHARE_A_METRE = 2e-5
COASTAL_KRS = 0.19  # equation 50's adjustment coefficient
INLAND_KRS = 0.16


class Site(NamedTuple):
    latitude: float
    altitude_m: float
    wind_height_m: float = 10
    is_coastal: bool = False


class Et0(NamedTuple):
    mm: float
    estimated: list[str]  # those of radiation, humidity and wind that were not measured


def daily_et0(site: Site, date: dt.date, values: Mapping[str, float], usual_wind_ms: float | None = None) -> Et0:
    """Return the day's ET0. `values` has at least both temperatures."""
    day_of_year = date.timetuple().tm_yday
    extraterrestrial_mj = float(refet.calcs.ra_daily(math.radians(site.latitude), day_of_year).item())
    if not DARKEST_SKY * extraterrestrial_mj <= values.get("radiation_mj", 0) <= extraterrestrial_mj:
        values = {key: value for key, value in values.items() if key != "radiation_mj"}
    wind = values.get("wind_ms", usual_wind_ms)
    measured = {
        "radiation": "radiation_mj" in values or "sunshine_h" in values,
        "humidity": "rh_max" in values or "rh_mean" in values,
        "wind": values.get("wind_ms", 0) > 0,
    }
    et0 = refet.Daily(
        tmin=values["tmin_c"],
        tmax=values["tmax_c"],
        ea=_vapour_pressure_kpa(values),
        rs=_radiation_mj(site, day_of_year, extraterrestrial_mj, values),
        uz=WORLD_WIND_MS if wind is None else max(wind, _least_wind_ms(site)),
        zw=STANDARD_WIND_HEIGHT_M if wind is None else site.wind_height_m,
        elev=site.altitude_m,
        lat=float(site.latitude),
        doy=day_of_year,
    ).eto()
    estimated = [name for name, is_measured in measured.items() if not is_measured]
    return Et0(max(float(et0[0]), 0.0), estimated)


def _least_wind_ms(site: Site) -> float:
    """Return the book's limit at the sensor's height, by equation 47."""
    return LEAST_WIND_MS / float(refet.calcs.wind_height_adjust(1, site.wind_height_m))


def _vapour_pressure_kpa(values: Mapping[str, float]) -> float:
    """Return the actual vapour pressure by equations 17 to 19 or, with no humidity, by 48."""
    saturated_at_tmax = float(refet.calcs.sat_vapor_pressure(values["tmax_c"])[0])
    saturated_at_tmin = float(refet.calcs.sat_vapor_pressure(values["tmin_c"])[0])
    if "rh_max" in values:
        at_dawn = saturated_at_tmin * values["rh_max"] / 100
        if "rh_min" not in values:
            return at_dawn
        in_the_afternoon = saturated_at_tmax * values["rh_min"] / 100
        return (at_dawn + in_the_afternoon) / 2
    if "rh_mean" in values:
        return values["rh_mean"] / 100 * (saturated_at_tmax + saturated_at_tmin) / 2
    return saturated_at_tmin


def _radiation_mj(site: Site, day_of_year: int, extraterrestrial_mj: float, values: Mapping[str, float]) -> float:
    """Return the radiation as measured, else from sunshine by equation 35, else from the temperatures by 50."""
    if "radiation_mj" in values:
        return values["radiation_mj"]
    if "sunshine_h" in values:
        latitude = math.radians(site.latitude)
        sunset_angle = float(refet.calcs.sunset_hour_angle(latitude, refet.calcs.declination(day_of_year)))
        daylight_h = 24 / math.pi * sunset_angle
        sunny_part = min(values["sunshine_h"] / daylight_h, 1)
        return (OVERCAST_SHARE + SUNSHINE_SHARE * sunny_part) * extraterrestrial_mj
    krs = COASTAL_KRS if site.is_coastal else INLAND_KRS
    share = krs * math.sqrt(max(values["tmax_c"] - values["tmin_c"], 0))
    clear_sky_share = CLEAR_SKY_SHARE + CLEAR_SKY_SHARE_A_METRE * site.altitude_m
    return min(share, clear_sky_share) * extraterrestrial_mj
