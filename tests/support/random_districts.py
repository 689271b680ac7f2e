"""Small districts with every rule drawn at once, and a judge of their days that reads the records by itself."""

import datetime as dt
from collections import Counter
from decimal import Decimal

from irrigation.district.models import (
    Canal,
    Crop,
    OutorgaMonth,
    Property,
    Restriction,
    Sector,
    Tariff,
    TariffBand,
    TariffFlag,
    TariffSeries,
)
from irrigation.district.new_district import add_tariff
from scheduling.models import OrderLine
from scheduling.solver.window_masks import windows_in
from tests.factories import HEADER, load_demand, make_district

HOUR = dt.timedelta(hours=1)
DAYS = [
    (dt.date(2027, 3, 12), "America/Sao_Paulo"),  # into a weekend
    (dt.date(2027, 3, 31), "America/Sao_Paulo"),  # into another month
    (dt.date(2027, 3, 27), "Europe/Madrid"),
    (dt.date(2027, 10, 30), "Europe/Madrid"),
]


def draw_district(rng):
    """Returns it with the date that has demand."""
    date, zone = rng.choice(DAYS)
    district = make_district(time_zone=zone, day_start_hour=rng.choice([6, 6, 9]), max_blocks=rng.randint(1, 3))
    for month in OutorgaMonth.objects.all():
        month.flow, month.hours_a_day = rng.randint(25, 90), rng.choice([24, 24, 14])
        month.daily_m3, month.monthly_m3 = (rng.choice([None, None, rng.randint(300, 900)]) for _ in range(2))
        month.save()
    Tariff.objects.all().delete()
    TariffSeries.objects.all().delete()
    add_tariff("Usual", _bands(rng, Decimal("0.1")), is_default=True)
    other = add_tariff("Other", _bands(rng, Decimal(0))).series
    TariffFlag.objects.create(name="Red", energy_price=Decimal("0.05"), valid_until=date)
    canals = [None]
    for name in ("C1", "C2", "C3"):
        capacity = rng.choice([None, rng.randint(15, 60)])
        canals.append(Canal.objects.create(name=name, parent=rng.choice(canals), capacity_m3h=capacity))
    draw_demand(rng, date)
    crop = Crop.objects.create(**_a_crop(), allowed_hours=_stretch(rng))
    for record in [*Property.objects.order_by("name"), *Sector.objects.order_by("property__name", "name")]:
        stretch = _stretch(rng)
        record.allowed_hours = stretch if rng.random() < 0.2 else ""
        record.suspended = rng.random() < 0.07
        if isinstance(record, Property):
            record.canal = rng.choice(canals)
            record.tariff = rng.choice([None, None, other])
        else:
            record.pump = rng.choice(["", "Bomba", "bomba"])
            record.max_blocks = rng.choice([None, None, 1])
            record.crop = rng.choice([None, None, None, crop])
        record.save()
    return district, date


def draw_demand(rng, date):
    """Each sector's flow and power are the same in every draw."""
    rows = [
        f"Lote {number};;Setor {sector};{3 * number + 2 * sector},25;{number * sector % 7};{rng.randint(0, 7)}\n"
        for number in range(1, 6)
        for sector in range(1, 4)
    ]
    load_demand(HEADER + "".join(rows), date)


def draw_restriction(rng, since):
    kind, canal = rng.choice(Restriction.Kind.values), rng.choice(Canal.objects.order_by("name"))
    starts = since + dt.timedelta(minutes=rng.randint(0, 600))
    fields = {"kind": kind, "starts": starts, "ends": starts + dt.timedelta(minutes=rng.randint(30, 700))}
    if kind == "volume-cut":
        fields |= {"starts": since - 24 * HOUR, "ends": None}
    elif kind != "no-abstraction":
        fields["hours"] = rng.choice(["", _stretch(rng)])
    if kind in ("flow-cut", "volume-cut", "flow-limit"):
        fields["amount"] = rng.randint(10, 60)
    if kind == "canal-shut" or (kind == "flow-limit" and rng.random() < 0.5):
        fields["canal"] = canal
    Restriction.objects.create(**fields)


def _a_crop():
    return {
        name: value for name, value in Crop.objects.values().first().items() if name not in ("id", "allowed_hours")
    } | {"name": "Own"}


def _time(rng):
    return dt.time(rng.randrange(24), rng.choice([0, 0, 30]))


def _stretch(rng):
    start = _time(rng)
    return f"{start:%H:%M}-{(start.hour + rng.randint(5, 20)) % 24:02}:00"


def _bands(rng, water_price):
    bands = []
    for days in ("working", "off"):
        edges = sorted({_time(rng) for _ in range(4)})
        for starts, ends in zip(edges, edges[1:] + edges[:1], strict=True):
            is_closed = (ends.hour - starts.hour) % 24 < 5 and rng.random() < 0.4
            prices = {"energy_price": Decimal(rng.randint(1, 12)) / 10, "water_price": water_price}
            bands.append(TariffBand(days=days, starts=starts, ends=ends, is_closed=is_closed, **prices))
    return bands


def _holds(time, starts, ends):
    return starts <= time < ends if starts < ends else not ends <= time < starts


def _within(hours, clock):
    return not hours or _holds(clock.time(), *map(dt.time.fromisoformat, hours.split("-")))


class Judge:
    """Every edge of a band or of allowed hours is on a half hour, so two instants stand for a window."""

    def __init__(self, district, schedule):
        self.district, self.day = district, schedule.day
        found = OrderLine.objects.filter(order__schedule=schedule).select_related(
            "sector__property__tariff", "sector__crop"
        )
        self.lines = {line.sector: line for line in found}
        self.windows = {sector: set(windows_in(line.windows)) for sector, line in self.lines.items()}
        self.bands = list(TariffBand.objects.select_related("tariff__series"))
        self.months = {grant.month: grant for grant in OutorgaMonth.objects.all()}
        self.canals, self.restrictions = Canal.objects.in_bulk(), list(Restriction.objects.all())

    def clocks(self, window):
        return [(self.day.starts_at + (window + half) * HOUR).astimezone(self.district.zone) for half in (0, 0.5)]

    def band(self, sector, clock):
        days = "off" if clock.weekday() > 4 else "working"  # none of `DAYS` is a holiday
        tariff = str(sector.property.tariff or "Usual")
        bands = (band for band in self.bands if str(band.tariff) == tariff and band.days == days)
        return next(band for band in bands if _holds(clock.time(), band.starts, band.ends))

    def cost(self):
        return sum(
            sector.power_kw * (self.band(sector, clock).energy_price + flag) / 2 + sector.flow_m3h * Decimal("0.05")
            for sector, windows in self.windows.items()
            for window in windows
            for clock in self.clocks(window)
            for flag in [Decimal("0.05") * (clock.date() == self.day.date)]
        )

    def path(self, sector):
        path = [sector.property.canal_id]
        while path[-1]:
            path.append(self.canals[path[-1]].parent_id)
        return path

    def limit(self, canal, window):
        granted = self.canals[canal].capacity_m3h or 10**6 if canal else self.months[self.clocks(window)[0].month].flow
        starts, limits = self.day.starts_at + window * HOUR, [granted]
        for rule in self.restrictions:
            touches = rule.kind != "volume-cut" and rule.starts < starts + HOUR and starts < rule.ends
            if touches and rule.canal_id == canal and any(_within(rule.hours, clock) for clock in self.clocks(window)):
                limits.append(granted * (100 - rule.amount) / 100 if rule.kind == "flow-cut" else rule.amount or 0)
        return min(limits)

    def volume_limit(self):
        grant = self.months[self.day.date.month]
        most = max(self.months[self.clocks(window)[0].month].flow for window in range(self.day.window_count))
        whole = grant.daily_m3 or most * grant.hours_a_day
        cuts = [whole * (100 - rule.amount) / 100 for rule in self.restrictions if rule.kind == "volume-cut"]
        return min(grant.daily_m3 or 10**6, grant.monthly_m3 or 10**6, *cuts)

    def broken_by(self, sector, window):
        """The rules that the sector would break by running in the window, as the others stand."""
        property, given = sector.property, self.windows[sector] | {window}
        others = [other for other, windows in self.windows.items() if window in windows and other != sector]
        allowed = [sector.allowed_hours, property.allowed_hours, sector.crop and sector.crop.allowed_hours]
        volume = sum(other.flow_m3h * len(windows) for other, windows in (self.windows | {sector: given}).items())
        loads = Counter()
        for running in [*others, sector]:
            loads.update(dict.fromkeys(self.path(running), running.flow_m3h))
        checks = {
            "suspended": sector.suspended or property.suspended,
            "allowed": not all(_within(hours, clock) for hours in allowed for clock in self.clocks(window)),
            "closed": any(self.band(sector, clock).is_closed for clock in self.clocks(window)),
            "pump": sector.pump and any(other.pump and other.property == property for other in others),
            "blocks": sum(start - 1 not in given for start in given) > (sector.max_blocks or self.district.max_blocks),
            "flow": any(loads[canal] > self.limit(canal, window) for canal in self.path(sector)),
            "volume": volume > self.volume_limit(),
        }
        return [rule for rule, is_broken in checks.items() if is_broken]

    def faults(self, begun=0):
        found = [
            (sector.property.name, sector.name, window, broken)
            for sector, windows in self.windows.items()
            for window in windows
            if window >= begun and (broken := self.broken_by(sector, window))
        ]
        return found + ["hours a day"] * self.is_over_the_hours_a_day(self.drawn())

    def drawn(self):
        return set().union(*self.windows.values())

    def is_over_the_hours_a_day(self, windows):
        hours = self.months[self.day.date.month].hours_a_day
        return hours < 24 and len(windows) > hours

    def would_fit(self, begun):
        """The unserved hours that could still be given."""
        return [
            (sector.property.name, sector.name, window)
            for sector, line in self.lines.items()
            if line.unserved_hours and not line.is_pinned
            for window in range(begun, self.day.window_count)
            if window not in self.windows[sector] and not self.broken_by(sector, window)
            if not self.is_over_the_hours_a_day(self.drawn() | {window})
        ]
