"""Turn each root zone's depletion into the day's hours, for the sectors that have no imported or typed ones."""

import datetime as dt
from collections import defaultdict

from django.db import transaction
from django.utils import timezone
from django.utils.translation import gettext as _

from irrigation.agronomy.root_zone import hours_to_refill, shared_out, stand_on
from irrigation.agronomy.water_balance import (
    Balance,
    WaterGiven,
    climates,
    computable_sectors,
    main_station,
    start_balances,
)
from irrigation.district.current import lock_district
from irrigation.district.day_demand import Asked, Origin, asked_on, write_demand
from irrigation.district.models import District, Sector
from irrigation.district.operating_day import DAY, coming_date, operating_day, running_date
from irrigation.district.rules.day_rules import day_rules, sector_rules
from irrigation.refusal import RefusalError

MOST_DAYS_AHEAD = 14


def weather_needed(district: District, date: dt.date, now: dt.datetime) -> dt.date:
    """The last whole day before the date is planned."""
    return min(date, now.astimezone(district.zone).date()) - DAY


def has_fresh_weather(district: District, date: dt.date, now: dt.datetime) -> bool:
    needed, main = weather_needed(district, date, now), main_station(district)
    own = computable_sectors().values_list("property__station", flat=True).distinct()
    used = {pk or (main.pk if main else 0) for pk in own}
    found = climates(district, used, needed, needed).values()
    return 0 not in used and all(needed in each.known and needed in each.rain for each in found)


@transaction.atomic
def compute_demand(date: dt.date, given: WaterGiven, now: dt.datetime) -> None:
    """Running it again changes nothing, unless the weather, the schedules or the register did."""
    district = lock_district()
    before = asked_on(date)
    after = {pk: row for pk, row in before.items() if row.origin != Origin.COMPUTED}
    if not computable_sectors().exists():
        write_demand(date, before, after, weather_until=None)
        return
    if date < running_date(district, now):
        raise RefusalError(_("This day is over, so its demand is no longer computed."))
    if date > coming_date(district, timezone.now()) + MOST_DAYS_AHEAD * DAY:
        if after:
            return
        raise RefusalError(_("Demand is computed at most %(days)s days ahead.") % {"days": MOST_DAYS_AHEAD})
    start_balances(min(date, coming_date(district, now)) - DAY)
    balance = Balance(district, date - DAY)
    hours = _hours_asked(district, balance, given, date)
    computed = {pk: asked for pk, asked in hours.items() if pk not in after}
    if not computed and not after:
        raise RefusalError(
            _("No demand can be computed: no station has a day with ET0 yet. Import or type its weather.")
        )
    latest = min((max(each.known) for each in balance.climates.values() if each.known), default=None)
    is_stale = computed and latest and latest < weather_needed(district, date, now)
    write_demand(
        date, before, after | _capped(district, date, computed, after), weather_until=latest if is_stale else None
    )


def _hours_asked(district: District, balance: Balance, given: WaterGiven, date: dt.date) -> dict[int, Asked]:
    fields, stand = balance.fields, stand_on(balance.fields.crops, date)
    depletion = balance.bring_up_to_date(given)["depletion"] * stand.is_growing
    pumps = {row[0]: row[1:] for row in computable_sectors().values_list("pk", "flow_m3h", "power_kw")}
    ids = fields.ids.tolist()
    etc = stand.kc * balance.et0(date)
    daily = district.refill == District.Refill.DAILY
    mm_an_hour = fields.mm_a_m3 * [float(pumps[pk][0]) for pk in ids]
    hours = hours_to_refill(depletion, stand.taw, fields.crops.depletion_fraction, etc, mm_an_hour, daily)
    has_weather = {pk for pk, climate in balance.climates.items() if climate.known}
    return {
        pk: Asked(*pumps[pk], own, Origin.COMPUTED)
        for pk, own, station in zip(ids, hours.tolist(), fields.station.tolist(), strict=True)
        if station in has_weather
    }


def _capped(district: District, date: dt.date, computed: dict[int, Asked], fixed: dict[int, Asked]) -> dict[int, Asked]:
    """To the windows that each sector may use, and that its pump has left. The balance asks for the rest tomorrow."""
    rules = day_rules(district, operating_day(district, date))
    is_open = {window for window, flow in enumerate(rules.limits.flows) if flow}
    pumps: dict[object, dict[int, set[int]]] = defaultdict(dict)
    for pk, own in sector_rules(district, rules, Sector.objects.all()).items():
        if not own.is_off and (pk in computed or pk in fixed):
            usable = is_open if own.allowed is None else is_open.intersection(own.allowed)
            pumps[(own.property_id, own.pump) if own.pump else pk][pk] = usable
    hours = dict.fromkeys(computed, 0)
    for usable_by in pumps.values():
        asked = {pk: min(computed[pk].hours, len(usable)) for pk, usable in usable_by.items() if pk in computed}
        left = len(set().union(*usable_by.values())) - sum(fixed[pk].hours for pk in usable_by if pk in fixed)
        hours.update(zip(asked, shared_out(list(asked.values()), left), strict=True))
    return {pk: row._replace(hours=hours[pk]) for pk, row in computed.items()}
