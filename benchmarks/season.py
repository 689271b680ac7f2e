"""Petrolina's 2015, for every crop and soil that a district starts with: by each refill policy, and on rain alone."""

import argparse
import csv
import datetime as dt
import itertools
import json
import os
import tempfile
from pathlib import Path
from statistics import fmean
from typing import NamedTuple

import numpy as np

from benchmarks.measuring import ROOT, measure, print_head, print_row
from irrigation.agronomy.root_zone import Floats, Plantings, minutes_to_refill, readily_available, stand_on, step

FILE = "weather/INMET_NE_PE_A307_PETROLINA_01-01-2015_A_31-12-2015.CSV"
STATION_ROWS = b"CODIGO (WMO):;A307\nLATITUDE:;-9,388\nALTITUDE:;373\n"  # which the file lacks
PLANTED_ON = [dt.date(2015, month, 1) for month in (1, 3, 5, 7, 9)]
MM_AN_HOUR = 2.55  # 30 m³/h on a hectare, at an efficiency of 85 %
FORECAST_DAYS = 7  # a day's ET0 is expected to be the mean of so many before it
POLICIES = {"daily": True, "when spent": False, "rain alone": None}


class Day(NamedTuple):
    date: dt.date
    et0_mm: float
    rain_mm: float


class Season(NamedTuple):
    """By planting."""

    lowest_ks: Floats
    longest_stress: Floats  # days on end with Ks below 1
    et_mm: Floats
    unstressed_et_mm: Floats
    irrigation_mm: Floats
    drainage_mm: Floats


def petrolina(reference: Path) -> list[Day]:
    """The days of 2015 that have an ET0, through the product's own import and export."""
    with tempfile.TemporaryDirectory() as folder:
        os.environ["IRRIGATION_DATA_DIR"] = folder
        os.environ.pop("DATABASE_URL", None)
        file = Path(folder) / "petrolina.csv"
        file.write_bytes(STATION_ROWS + (reference / FILE).read_bytes())
        measure("manage.py", "init_district", "--name", "Petrolina", "--flow-limit", 1)
        measure("manage.py", "import_data", "weather", file)
        rows = json.loads(measure("manage.py", "export_data", "weather").output)
    return [
        Day(dt.date.fromisoformat(row["date"]), row["et0_mm"], row["rain_mm"] or 0)
        for row in rows
        if row["et0_mm"] is not None
    ]


def fao56_table(name: str) -> list[dict[str, str]]:
    with (ROOT / "irrigation" / "district" / "fao56" / f"{name}.csv").open(encoding="utf-8") as file:
        return list(csv.DictReader(file))


def plantings(crop: dict[str, str], soils: list[dict[str, str]]) -> Plantings:
    figures = [float(crop[name]) for name in Plantings._fields[1:-2]] + [crop["is_perennial"] == "True"]
    rows = [
        (date.toordinal(), *figures, float(soil["field_capacity"]) - float(soil["wilting_point"]))
        for soil, date in itertools.product(soils, PLANTED_ON)
    ]
    return Plantings(*np.array(rows, np.float64).T)


def simulate(crops: Plantings, days: list[Day], daily: bool | None) -> Season:
    """As at night, a day's hours are set knowing only the week before it. Every hour that is asked is served."""
    depletion, stress_days, longest, et, unstressed, irrigation, drainage = np.zeros((7, len(crops.holds)))
    lowest = np.ones_like(stress_days)
    rate = np.full_like(stress_days, MM_AN_HOUR)
    for index, day in enumerate(days):
        stand = stand_on(crops, day.date)
        given = np.zeros_like(stress_days)
        depletion = depletion * stand.is_growing
        if daily is not None and index:
            expected = stand.kc * fmean(past.et0_mm for past in days[max(index - FORECAST_DAYS, 0) : index])
            minutes = minutes_to_refill(depletion, stand.taw, crops.depletion_fraction, expected, rate, daily, 60)
            given = rate * (minutes // 60)
        etc = stand.kc * day.et0_mm
        raw = readily_available(stand.taw, crops.depletion_fraction, etc)
        after = step(depletion, stand.taw, raw, etc, given + day.rain_mm * stand.is_growing)
        depletion = after.depletion
        stress_days = (stress_days + 1) * (after.ks < 1)
        lowest = np.minimum(lowest, after.ks)
        longest = np.maximum(longest, stress_days)
        et = et + after.et
        unstressed = unstressed + etc
        irrigation = irrigation + given
        drainage = drainage + after.drainage
    return Season(lowest, longest, et, unstressed, irrigation, drainage)


def _stress(season: Season) -> str:
    return f"{season.lowest_ks.min():.2f} / {season.longest_stress.max():.0f}"


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("reference", type=Path, help="the folder that holds weather/")
    days = petrolina(parser.parse_args().reference.resolve())
    soils = fao56_table("soils")
    et0 = sum(day.et0_mm for day in days)
    rain = sum(day.rain_mm for day in days)
    print(f"{len(days)} days, with {et0:.0f} mm of ET0 and {rain:.0f} mm of rain.")
    print(f"The worst of {len(PLANTED_ON)} planting dates: lowest Ks / most days on end with Ks below 1.")
    print_head("crop", *(f"{policy}, {soil['fao_name']}" for policy in POLICIES for soil in soils))
    seasons_by_policy: dict[str, list[Season]] = {policy: [] for policy in POLICIES}
    for crop in fao56_table("crops"):
        cells = []
        for (policy, daily), soil in itertools.product(POLICIES.items(), soils):
            season = simulate(plantings(crop, [soil]), days, daily)
            seasons_by_policy[policy].append(season)
            cells.append(_stress(season))
        print_row(crop["fao_name"], *cells)
    print_head("policy", "lowest Ks / longest stress", "least ET, of unstressed", "mean irrigation", "mean drainage")
    for policy, seasons in seasons_by_policy.items():
        whole = Season(*np.concatenate(seasons, axis=1))
        least = 100 * (whole.et_mm / whole.unstressed_et_mm).min()
        depths = (f"{depth_mm.mean():.0f} mm" for depth_mm in (whole.irrigation_mm, whole.drainage_mm))
        print_row(policy, _stress(whole), f"{least:.1f} %", *depths)


if __name__ == "__main__":
    main()
