"""Turn each root zone's depletion into the day's hours, for the sectors that have no imported or typed ones."""

import datetime as dt

from django.db import transaction
from django.utils import timezone
from django.utils.translation import gettext as _

from irrigation.agronomy.climate import load_climates
from irrigation.agronomy.planted_sectors import NO_STATION, computable_sectors, default_station_id
from irrigation.agronomy.pump_hours import capped_demand
from irrigation.agronomy.root_zone import minutes_to_refill, stand_on
from irrigation.agronomy.water_balance import Balance, WaterGiven, start_balances
from irrigation.district.current import lock_district
from irrigation.district.day_demand import DemandValues, Origin, demand_by_sector, weekly_by_sector, write_demand
from irrigation.district.models import District, WeeklyDemand
from irrigation.district.operating_day import DAY, OperatingDay, coming_date, operating_day, running_date
from irrigation.formatting.translatable import translatable
from irrigation.refusal import RefusalError

MOST_DAYS_AHEAD = 14


def weather_needed(district: District, date: dt.date, now: dt.datetime) -> dt.date:
    """Return the last whole day before the date is planned."""
    return min(date, now.astimezone(district.zone).date()) - DAY


def has_fresh_weather(district: District, date: dt.date, now: dt.datetime) -> bool:
    """Return whether every station in use has ET0 and rain for the day that `weather_needed` gives."""
    default_station = default_station_id(district)
    named_stations = computable_sectors().values_list("property__station", flat=True).distinct()
    station_ids = {station_id or default_station for station_id in named_stations}
    if NO_STATION in station_ids:
        return False
    needed = weather_needed(district, date, now)
    climates = load_climates(district, station_ids, needed, needed).values()
    return all(needed in climate.known_et0 and needed in climate.rain for climate in climates)


@transaction.atomic
def compute_demand(date: dt.date, given: WaterGiven, now: dt.datetime, day: OperatingDay | None = None) -> None:
    """Write the day's computed demand. A second run changes nothing, unless weather, schedules or register did.

    `day` is for a date that is issued already, and so keeps its hours and its timing whatever the district's are now.
    """
    district = lock_district()
    day = day or operating_day(district, date)
    before = demand_by_sector(date)
    fixed = {sector_id: asked for sector_id, asked in before.items() if asked.origin != Origin.COMPUTED}
    if not computable_sectors().exists():
        write_demand(date, before, fixed, weather_until=None)
        return
    has_other_demand = bool(fixed) or WeeklyDemand.objects.valid_on(date).exists()
    if date < running_date(district, now):
        raise RefusalError(translatable(lambda: _("This day is over, so its demand is no longer computed.")))
    if date > coming_date(district, timezone.now()) + MOST_DAYS_AHEAD * DAY:
        if has_other_demand:
            return
        raise RefusalError(
            translatable(lambda: _("Demand is computed at most %(days)s days ahead.") % {"days": MOST_DAYS_AHEAD})
        )

    start_balances(min(date, coming_date(district, now)) - DAY)
    balance = Balance(district, date - DAY)
    refills = _refill_demand(district, balance, given, day)
    computed = {sector_id: asked for sector_id, asked in refills.items() if sector_id not in fixed}
    if not computed and not has_other_demand:
        raise RefusalError(
            translatable(
                lambda: _("No demand can be computed: no station has a day with ET0 yet. Import or type its weather.")
            )
        )
    weather_until = _end_of_stale_weather(balance, weather_needed(district, date, now)) if computed else None
    after = fixed | capped_demand(district, day, computed, weekly_by_sector(date) | fixed)
    write_demand(date, before, after, weather_until=weather_until)


def _end_of_stale_weather(balance: Balance, needed: dt.date) -> dt.date | None:
    """Return the last day with ET0 at the station that is furthest behind, or None if all have the needed day."""
    last_days = [max(climate.known_et0) for climate in balance.climates.values() if climate.known_et0]
    return min((last_day for last_day in last_days if last_day < needed), default=None)


def _refill_demand(
    district: District, balance: Balance, given: WaterGiven, day: OperatingDay
) -> dict[int, DemandValues]:
    """Return the minutes that would refill each sector whose station has any weather, by sector id."""
    sectors = balance.sectors
    sector_ids = sectors.ids.tolist()
    pumps = {row.pk: row for row in computable_sectors().values_list("pk", "flow_m3h", "power_kw", named=True)}
    stand = stand_on(sectors.crops, day.date)
    minutes = minutes_to_refill(
        depletion=balance.bring_up_to_date(given)["depletion"] * stand.is_growing,
        taw=stand.taw,
        depletion_fraction=sectors.crops.depletion_fraction,
        etc=stand.kc * balance.et0(day.date),
        mm_an_hour=sectors.mm_a_m3 * [float(pumps[sector_id].flow_m3h) for sector_id in sector_ids],
        daily=district.refill == District.Refill.DAILY,
        step_minutes=day.step_minutes,
    )

    stations_with_weather = {station_id for station_id, climate in balance.climates.items() if climate.known_et0}
    demand = {}
    for sector_id, sector_minutes, station_id in zip(
        sector_ids, minutes.tolist(), sectors.station_ids.tolist(), strict=True
    ):
        if station_id in stations_with_weather:
            pump = pumps[sector_id]
            demand[sector_id] = DemandValues(pump.flow_m3h, pump.power_kw, sector_minutes, Origin.COMPUTED)
    return demand
