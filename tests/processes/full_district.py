"""Run inside an install by the tests of backups: put rows in every table, and print them all."""

import datetime as dt
import json
from decimal import Decimal

import time_machine
from django.apps import apps
from django.utils import timezone

from irrigation.access.models import Strike
from irrigation.agronomy.models import BalanceDay
from irrigation.agronomy.typed_weather import type_weather
from irrigation.district import models
from irrigation.district.samples.made_up import weather_on
from scheduling.events.recording import record_event
from scheduling.messages.outbox import tell_farmers
from scheduling.models import DiscountStudy, Mail, MailPause, MissedOrder
from scheduling.orders.calendar_events import publish_feed
from scheduling.schedules.old_days import NOTICE, pack_an_old_day
from tests.factories import at, issue_day, load_demand
from tests.processes.install import LATER

# Django fills these by itself, the product does not use its groups, and a running server changes its pulse.
NOT_COMPARED = ("auth.Permission", "auth.Group", "contenttypes.ContentType", "sessions.Session", "scheduling.Pulse")


def fill():
    now, position = timezone.now(), {"latitude": Decimal("-15.25"), "longitude": -44, "altitude_m": 450}
    station = models.Station.objects.create(name="A539", place="Mocambinho “sede” 💧", **position)
    models.District.objects.update(station=station)
    type_weather(station, now.date() - dt.timedelta(days=2), weather_on(now.date()), "maria")
    branch = models.Canal.objects.create(name="CS-1.1")
    branch.parent = models.Canal.objects.create(name="CS-1", capacity_m3h=Decimal("1234.567"))  # a later row
    branch.save()
    models.Restriction.objects.create(kind=models.Restriction.Kind.CANAL_SHUT, canal=branch, starts=now)
    models.TariffFlag.objects.create(name="Amarela", energy_price=Decimal("0.01885"))
    models.Holiday.objects.create(name="Padroeira", date=LATER)
    models.ColumnName.objects.create(kind="demand", title="Gleba")
    first_sector = models.Sector.objects.order_by("pk").first()
    models.Sector.objects.filter(pk=first_sector.pk).update(pump="Poço", position=1)
    models.Pump.objects.create(property=first_sector.property, name="Poço", in_order=False)
    models.Pump.objects.create(property=first_sector.property, name="Reserva", max_starts=1, quiet_hours="23:00-05:00")
    _fill_a_packed_day(now)
    _fill_quotas_and_pace()
    _fill_events(first_sector, branch)
    _fill_weekly_demand_and_requests(first_sector)
    schedule = issue_day(LATER)
    _fill_a_study(first_sector.property)
    models.Farmer.objects.update(email="ana@district.test")
    tell_farmers(schedule, None)
    Mail.objects.update(due_at=now + dt.timedelta(days=1))
    publish_feed(schedule.orders.filter(hours__gt=0).exclude(farmer=None).first().farmer, LATER)
    MailPause.objects.create(kind="account", failures=1, until=now, error="535", settings_digest="x")
    MissedOrder.objects.create(date=LATER, property=models.Property.objects.first(), author="maria")
    BalanceDay.objects.create(date=LATER - dt.timedelta(days=99), stamp="x", sectors=bytes(range(256)))
    models.FormerName.objects.create(farmer=models.Farmer.objects.first(), name="Ana Maria")
    models.ErasedDigest.objects.create(salt="x", digest="y")
    Strike.objects.create(key="x")


def _fill_a_packed_day(now):
    old = now.date() - dt.timedelta(days=60)
    with time_machine.travel(at(2, date=old)):
        load_demand(date=old)
        issue_day(old)
    pack_an_old_day(now - NOTICE)  # which only gives notice
    pack_an_old_day(now)


def _fill_quotas_and_pace():
    models.Property.objects.update(monthly_quota_m3=Decimal("4321.5"))
    models.Outorga.objects.update(pace=models.Outorga.Pace.EVERY_DAY, yearly_m3=10**7)
    models.OutorgaMonth.objects.update(monthly_m3=10**6, year_percent=Decimal("8.33"))


def _fill_events(sector, canal):
    now, after = timezone.now(), LATER + dt.timedelta(days=1)
    pump = models.Pump.objects.get(name="Reserva")
    events = [
        models.Event(kind="rain", first_day=LATER, percent=25, reason="12 mm 💧"),
        models.Event(kind="canal-shut", canal=canal, starts=now, ends=now + dt.timedelta(days=9)),
        models.Event(kind="pump-broken", property=sector.property, pump=pump, first_day=LATER, last_day=after),
        models.Event(kind="lot-sold", property=sector.property, buyer=models.Farmer(name="Rita"), first_day=after),
    ]
    for event in events:
        record_event(event, "maria", now)


def _fill_weekly_demand_and_requests(sector):
    later = LATER + dt.timedelta(days=7)
    models.WeeklyDemand.objects.create(sector=sector, weekdays=0b11111, minutes=60, valid_from=later)
    models.WaterRequest.objects.create(
        property=sector.property, kind="skip", first_day=later, last_day=later, author="maria", state="refused"
    )


def _fill_a_study(property):
    study = DiscountStudy.objects.create(
        author="maria", first_day=LATER, last_day=LATER, placements=["21:30-06:00"], state=DiscountStudy.State.DONE
    )
    study.lots.create(property=property, cost_before=Decimal("12.34"))
    models.DiscountRule.objects.create(most_pieces=2)
    models.TariffSwitch.objects.create(property=property, date=LATER, after=models.TariffSeries.objects.get())


def dump():
    def text(value):
        return bytes(value).hex() if isinstance(value, (bytes, memoryview)) else repr(value)

    tables = (model for model in apps.get_models() if model._meta.label not in NOT_COMPARED)
    print(
        json.dumps({model._meta.label: list(model.objects.order_by("pk").values()) for model in tables}, default=text)
    )
