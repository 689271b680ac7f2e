"""A study's first step: one choice a lot, for all the choosing days together."""

import datetime as dt
from collections.abc import Callable
from functools import cache

from irrigation.district.discount_hours.moved_bands import discount_hours_of
from irrigation.district.discount_hours.switching import tariff_of
from irrigation.district.models import Property, TariffSeries
from irrigation.spreadsheets.clock_ranges import minutes_in
from scheduling.discount_study.study_day import build_study_day, tariff_key
from scheduling.models import DiscountStudy, StudiedLot


def choose_hours(study: DiscountStudy, on_progress: Callable[[float], None]) -> list[StudiedLot]:
    """Return an unsaved row for every lot."""
    from scheduling.solver.search.choice.several_days import choose_for_days  # loads numba

    series_by_lot = dict(Property.objects.filter(retired=False).values_list("pk", "tariff"))
    dates = [dt.date.fromisoformat(date) for date in study.choosing_days]
    days = []
    for date in dates:
        days.append(build_study_day(date, series_by_lot, study.placements).problem)
        on_progress(0)

    @cache
    def hours_of(series_id: int | None) -> str:
        return present_hours(series_id, dates[-1], study.placements[0])

    offers: dict[str | None, list[str]] = {
        tariff_key(series_id): [tariff_key(series_id, placement) for placement in study.placements]
        for series_id in {None, *series_by_lot.values()}
    }
    fixed = {*study.fixed_lots, *(pk for pk, series_id in series_by_lot.items() if not hours_of(series_id))}
    chosen = choose_for_days(days, offers, set(map(str, fixed)), study.most_lots, on_progress)

    lots = {
        str(pk): StudiedLot(study=study, property_id=pk, tariff_id=series_id, hours_before=hours_of(series_id))
        for pk, series_id in series_by_lot.items()
    }
    for rank, name in enumerate((name for name in chosen if name in lots), 1):
        lots[name].rank = rank
        lots[name].hours_after = study.placements[chosen[name]]
    return list(lots.values())


def present_hours(series_id: int | None, date: dt.date, placement: str) -> str:
    """Where the series has a discount as long as this placement, or "" if it has none."""
    tariff = tariff_of(TariffSeries.objects.filter(pk=series_id or 0).first(), date)
    return discount_hours_of(list(tariff.bands.all()), len(minutes_in(placement)))
