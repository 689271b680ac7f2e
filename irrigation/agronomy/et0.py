"""Reference evapotranspiration of a day by Penman-Monteith, with the book's estimates for what was not measured."""

import datetime as dt
import math
from collections.abc import Mapping
from typing import NamedTuple

import refet

WORLD_WIND_MS = 2.0  # at 2 m
LEAST_WIND_MS = 0.5  # at 2 m. The book's limit: in calm air, buoyancy still carries vapour away
DARKEST_SKY = 0.02  # of the radiation above the air. With less, or more than all of it, the sensor is broken.


class Site(NamedTuple):
    latitude: float
    altitude_m: float
    wind_height_m: float = 10
    is_coastal: bool = False


def daily_et0(
    site: Site, date: dt.date, values: Mapping[str, float], usual_wind_ms: float | None = None
) -> tuple[float, list[str]]:
    """ET0 in mm, and which of radiation, humidity and wind were estimated. `values` has at least both temperatures."""
    tmax, tmin, day = values["tmax_c"], values["tmin_c"], date.timetuple().tm_yday
    above_the_air = float(refet.calcs.ra_daily(math.radians(site.latitude), day).item())
    if not DARKEST_SKY * above_the_air <= values.get("radiation_mj", 0) <= above_the_air:
        values = {key: value for key, value in values.items() if key != "radiation_mj"}
    wind = values.get("wind_ms", usual_wind_ms)
    measured = {
        "radiation": "radiation_mj" in values or "sunshine_h" in values,
        "humidity": "rh_max" in values or "rh_mean" in values,
        "wind": values.get("wind_ms", 0) > 0,
    }
    et0 = refet.Daily(
        tmin=tmin,
        tmax=tmax,
        ea=_vapour_pressure_kpa(values),
        rs=_radiation_mj(site, day, above_the_air, values),
        uz=WORLD_WIND_MS if wind is None else max(wind, _least_wind_ms(site)),
        zw=2 if wind is None else site.wind_height_m,
        elev=site.altitude_m,
        lat=float(site.latitude),
        doy=day,
    ).eto()
    return max(float(et0[0]), 0.0), [name for name, is_measured in measured.items() if not is_measured]


def _least_wind_ms(site: Site) -> float:
    """At the sensor's height, by equation 47."""
    return LEAST_WIND_MS / float(refet.calcs.wind_height_adjust(1, site.wind_height_m))


def _vapour_pressure_kpa(values: Mapping[str, float]) -> float:
    """Equations 17 to 19 or, with no humidity, 48."""
    warm, cold = (float(refet.calcs.sat_vapor_pressure(values[key])[0]) for key in ("tmax_c", "tmin_c"))
    if "rh_max" in values:
        at_dawn = cold * values["rh_max"] / 100
        return (at_dawn + warm * values["rh_min"] / 100) / 2 if "rh_min" in values else at_dawn
    return values["rh_mean"] / 100 * (warm + cold) / 2 if "rh_mean" in values else cold


def _radiation_mj(site: Site, day: int, above_the_air: float, values: Mapping[str, float]) -> float:
    """As measured, else from sunshine by equation 35, else from the range of temperature by 50."""
    if "radiation_mj" in values:
        return values["radiation_mj"]
    if "sunshine_h" in values:
        latitude = math.radians(site.latitude)
        daylight_h = 24 / math.pi * float(refet.calcs.sunset_hour_angle(latitude, refet.calcs.declination(day)))
        return (0.25 + 0.5 * min(values["sunshine_h"] / daylight_h, 1)) * above_the_air
    share = (0.19 if site.is_coastal else 0.16) * math.sqrt(max(values["tmax_c"] - values["tmin_c"], 0))
    return min(share, 0.75 + 2e-5 * site.altitude_m) * above_the_air
