"""The steps of `benchmarks.around` that need Django. They run on the code of each checkout that is measured."""

import json
import runpy
from pathlib import Path

from django.contrib.auth.models import User
from django.test import Client
from django.utils import timezone

from irrigation.agronomy.typed_weather import type_weather
from irrigation.config.migrate import migrate
from irrigation.district.models import District, Pump
from irrigation.district.samples import made_up
from scheduling.models import Schedule
from scheduling.reports.pump_runs import lines_by_pump
from scheduling.solver.warm_up import compile_kernels

EVERY_NTH_ORDER = 40


def create_district(timing: str) -> None:
    """In whole hours it has no pump rules."""
    migrate()
    compile_kernels()
    made_up.create_sample(timezone.now().date())
    if timing == "hours":
        District.objects.update(timing=timing, pumps_in_order=False, max_starts=None)
        Pump.objects.update(quiet_hours="")


def print_facts() -> None:
    """A login, the coming day, and some of its pumps with the minute at which each first starts."""
    schedule = Schedule.objects.latest("date")
    station = District.objects.get().station
    assert station
    type_weather(station, schedule.date, made_up.weather_on(schedule.date), "benchmark")  # for the day after
    client = Client()
    client.force_login(User.objects.get())
    pumps = [lines_by_pump(order.lines.all())[0] for order in schedule.orders.filter(minutes__gt=0)[::EVERY_NTH_ORDER]]
    starts = [(pump.sector_id, pump.runs[0].on) for pump in pumps if pump.runs and pump.runs[0].on]
    print(json.dumps({"session": client.cookies["sessionid"].value, "date": str(schedule.date), "starts": starts}))


def print_year(days: int) -> None:
    print(runpy.run_path(str(Path(__file__).with_name("year.py")))["megabytes_of_a_year"](days))
