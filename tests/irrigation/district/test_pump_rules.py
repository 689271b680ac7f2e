import datetime as dt

import pytest

from irrigation.district.imports.register_import import import_register
from irrigation.district.models import District, Sector
from irrigation.district.operating_day import operating_day
from irrigation.district.rules.pump_rules import pump_rules
from irrigation.district.rules.quiet_hours import quiet_stretches
from tests.factories import DATE, make_district, sent

HEADER = "Lote;Setor;Vazão (m³/h);Potência (kW);Bomba;Em sequência;Máximo de partidas;Descanso;Ordem na bomba\n"
SHORT_DAY = dt.date(2027, 3, 27)  # in Madrid, 02:00 of the next date is 03:00
LONG_DAY = dt.date(2027, 10, 30)  # and 03:00 is 02:00


def rules_by_name(rows):
    district = make_district(timing="minutes", pumps_in_order=True, max_starts=2)
    import_register(sent(HEADER + rows))
    names = dict(Sector.objects.values_list("pk", "name"))
    rules = pump_rules(district, operating_day(district, DATE), Sector.objects.all())
    return {names[pk]: of_sector for pk, of_sector in rules.items()}


def test_a_pump_that_says_nothing_has_the_rules_of_the_district(db):
    rules = rules_by_name("Lote 1;A;10;3;B1;;;;\n")["A"]
    assert rules[1:] == ("B1", True, 2, ())


def test_a_pumps_own_rules_hold_for_each_sector_that_names_it_in_any_case(db):
    rules = rules_by_name("Lote 1;A;10;3;B1;não;1;23:00-05:00;\nLote 1;B;10;3;b1;;;;\n")["B"]
    assert rules[1:] == ("B1", False, 1, ((1020, 1380),))


def test_the_same_name_in_another_lot_is_another_pump(db):
    assert rules_by_name("Lote 1;A;10;3;B1;;1;;\nLote 2;B;10;3;B1;;;;\n")["B"].max_starts == 2


def test_sectors_with_a_place_come_first_and_the_rest_by_their_numbers(db):
    places = {"Setor 10": "", "Setor 2": "", "Setor 7": 2, "Setor 9": 1}
    rules = rules_by_name("".join(f"Lote 1;{name};10;3;B1;;;;{place}\n" for name, place in places.items()))
    assert list(rules) == ["Setor 9", "Setor 7", "Setor 2", "Setor 10"]


@pytest.mark.parametrize(
    ("date", "start_hour", "quiet", "stretches"),
    [
        (DATE, 6, "23:00-05:00", [(1020, 1380)]),
        (DATE, 6, "22:00-06:00", [(960, 1440)]),
        (DATE, 6, "06:00-08:00", [(0, 120)]),
        (DATE, 6, "23:00-07:00", [(-1, 60), (1020, 1441)]),
        (DATE, 0, "23:00-05:00", [(-1, 300), (1380, 1441)]),
        (SHORT_DAY, 6, "23:00-05:00", [(1020, 1320)]),
        (SHORT_DAY, 6, "02:30-05:00", [(1199, 1320)]),
        (SHORT_DAY, 6, "02:00-02:45", []),
        (LONG_DAY, 6, "23:00-05:00", [(1020, 1440)]),
        (LONG_DAY, 6, "23:00-02:30", [(1020, 1290)]),
    ],
)
def test_quiet_hours_in_minutes_of_the_day(date, start_hour, quiet, stretches):
    day = operating_day(District(time_zone="Europe/Madrid", day_start_hour=start_hour), date)
    assert list(quiet_stretches(day, quiet)) == stretches
