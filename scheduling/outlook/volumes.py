"""The outorga's monthly and yearly volumes as they stand on a date."""

import datetime as dt
from typing import NamedTuple

from irrigation.district.models import District
from irrigation.district.rules.day_rules import day_rules
from scheduling.planning.planned_day import day_of
from scheduling.planning.volume_periods import VolumePeriod, volume_periods


class OutorgaVolumes(NamedTuple):
    is_paced: bool
    periods: list[VolumePeriod]


def outorga_volumes(district: District, date: dt.date) -> OutorgaVolumes:
    """Raises RefusalError if the date has no outorga or tariff."""
    limits = day_rules(district, day_of(district, date)).limits
    return OutorgaVolumes(limits.pace.is_enforced, volume_periods(date, limits))
