import datetime as dt
from decimal import Decimal
from zoneinfo import ZoneInfo

import pytest
from django.utils import translation

from irrigation.district.operating_day import OperatingDay
from scheduling.models import OrderLine, ServiceOrder
from scheduling.orders.notes import clock_change_notes, line_notes
from scheduling.orders.same_as_yesterday import DayRoutine, is_same_as_yesterday
from scheduling.orders.sector_summaries import line_amounts
from scheduling.orders.steps import order_steps
from scheduling.orders.times import line_times
from scheduling.solver.times import Block
from tests.factories import DATE, DAY, at
from tests.scheduling.orders.timed_orders import block

TUESDAY = OperatingDay(DATE, at(6), 48, ZoneInfo("America/Sao_Paulo"), 30)


def madrid_day(date, window_count):
    return OperatingDay(date, at(6, date=date, zone="Europe/Madrid"), window_count, ZoneInfo("Europe/Madrid"), 30)


def lines(*sectors):
    """Each is a name, a pump and its blocks."""
    return [
        OrderLine(sector_id=number, sector_name=name, pump_name=pump, windows=1, exact_times=blocks)
        for number, (name, pump, *blocks) in enumerate(sectors)
    ]


def sentences(*sectors, day=TUESDAY):
    with translation.override("pt-br"):
        return [step.sentence for step in order_steps(day, lines(*sectors))]


def test_one_pump():
    assert sentences(("Setor 1", "B1", block("21:30", "23:05")), ("Setor 2", "B1", block("23:05", "01:20"))) == [
        "21:30 Ligar a bomba, com o Setor 1 aberto",
        "23:05 Abrir o Setor 2, fechar o Setor 1",
        "01:20 Desligar a bomba, fechar o Setor 2 (quarta)",
    ]


def test_a_pause_in_the_middle_of_a_sector():
    assert sentences(("Setor 1", "B1", block("08:00", "09:00"), block("21:30", "22:10"))) == [
        "08:00 Ligar a bomba, com o Setor 1 aberto",
        "09:00 Desligar a bomba",
        "21:30 Ligar a bomba de novo, ainda com o Setor 1 aberto",
        "22:10 Desligar a bomba, fechar o Setor 1",
    ]


def test_a_start_after_a_pause_closes_the_sector_that_was_left_open():
    steps = sentences(("Setor 1", "B1", block("21:30", "22:00")), ("Setor 2", "b1", block("08:00", "09:00")))
    assert steps[2] == "21:30 Ligar a bomba, com o Setor 1 aberto e o Setor 2 fechado"


def test_several_pumps_are_named_and_what_stops_comes_before_what_starts():
    assert sentences(("Setor 1", "B1", block("22:00", "23:00")), ("3", "Bomba do rio", block("21:00", "22:00"))) == [
        "21:00 Ligar a Bomba do rio, com o setor 3 aberto",
        "22:00 Desligar a Bomba do rio, fechar o setor 3",
        "22:00 Ligar a bomba B1, com o Setor 1 aberto",
        "23:00 Desligar a bomba B1, fechar o Setor 1",
    ]


def test_a_pump_is_named_even_if_the_other_has_no_water():
    assert (
        sentences(("Setor 1", "B1", block("22:00", "23:00")), ("Setor 2", "B2"))[1]
        == "23:00 Desligar a bomba B1, fechar o Setor 1"
    )


def test_lone_sectors_never_change_over():
    assert sentences(("Setor 1", "", block("21:00", "22:00")), ("Banana", "", block("22:00", "23:00"))) == [
        "21:00 Ligar o Setor 1",
        "22:00 Desligar o Setor 1",
        "22:00 Ligar o setor Banana",
        "23:00 Desligar o setor Banana",
    ]


def test_an_order_with_no_water_has_no_steps():
    assert sentences(("Setor 1", "B1"), ("Setor 2", "")) == []


def test_the_repeated_hour_keeps_its_order_and_is_marked():
    day = madrid_day(dt.date(2027, 10, 30), 50)
    assert sentences(("Setor 1", "", Block(20 * 60 + 30, 21 * 60 + 10)), day=day) == [
        "02:30 Ligar o Setor 1 (domingo)",
        "02:10 (2ª) Desligar o Setor 1 (domingo)",
    ]


@pytest.mark.parametrize(("off", "is_same"), [(20 * 60 + 10, True), (21 * 60 + 10, False)], ids=["first", "second"])
def test_only_the_first_of_a_repeated_hour_is_the_same_as_yesterdays(off, is_same):
    day = madrid_day(dt.date(2027, 10, 30), 50)
    steps = order_steps(day, lines(("Setor 1", "", Block(0, off))))
    yesterday = {DayRoutine(day.date - DAY, property_id=1, farmer_id=2, routine=3)}
    assert is_same_as_yesterday(day, ServiceOrder(property_id=1, routine=3), steps, 2, yesterday) == is_same


@pytest.mark.parametrize(
    ("day", "beginnings"),
    [
        (madrid_day(dt.date(2027, 10, 30), 50), ["The clocks go back"]),
        (madrid_day(dt.date(2027, 3, 27), 46), ["The clocks go forw"]),
        (TUESDAY, []),
    ],
)
def test_an_order_warns_of_a_change_of_the_clocks(day, beginnings):
    steps = order_steps(day, lines(("Setor 1", "", Block(0, 60))))
    assert [note[:18] for note in clock_change_notes(day, steps)] == beginnings


def test_a_lines_times_are_exact():
    (line,) = lines(("Setor 1", "", block("23:05", "01:20")))
    assert line_times(TUESDAY, line) == [("23:05", "01:20 (Wednesday)")]


def test_unserved_time_is_exact():
    line = OrderLine(windows=1, causes=[["volume", None, 2, 70]])
    assert line_notes(line) == ["1 h 10 not served: the outorga's volume is all taken."]


@pytest.mark.parametrize(("flow", "volume"), [("10", "1.7"), ("0.1", "0.017"), ("100", "16.7")])
def test_a_small_volume_has_one_decimal_and_is_never_zero(flow, volume):
    line = OrderLine(windows=1, exact_times=[[0, 10]], flow_m3h=Decimal(flow))
    assert line_amounts(line).endswith(f" {volume} m³")
