from importlib import import_module

import pytest
from django.apps import apps

from irrigation.district.imports.uploads import FileRefusedError
from irrigation.district.models import DayDemand, SectorDemand, Upload
from irrigation.district.reused_demand import reuse_demand
from tests.factories import DATE, DAY, HEADER, SHEET, load_demand
from tests.support.demand import THURSDAY, WEDNESDAY, hours, load_weekly, type_hours
from tests.support.schedules import A1, A2, B1

pytestmark = pytest.mark.usefixtures("district")
DATED_HEADER = HEADER.replace("\n", ";Data\n")
TWO_DAYS = DATED_HEADER + (
    "Lote 1;Ana;Setor 1;10;3;4;10/03/2027\nLote 2;José;Setor 1;30;9;3;10/03/2027\n"
    "Lote 1;Ana;Setor 1;10;3;5;11/03/2027\n"
)


def test_a_sheet_is_the_whole_of_its_day_and_says_whom_it_leaves_out():
    load_weekly()
    report = load_demand(HEADER + "Lote 1;Ana;Setor 1;10;3;6\n")
    assert hours() == {A1: 6}
    assert f"get no water (2): {A2}, {B1}." in report.warnings[0]


def test_typed_hours_amend_the_weekly_demand_of_one_day():
    load_weekly()
    type_hours(A1, 1)
    type_hours(B1, None)
    assert hours() == {A1: 1, A2: 2, B1: 0}
    assert hours(THURSDAY) == {A1: 4, A2: 2, B1: 3}


def test_typed_hours_outlast_an_import_until_they_are_cleared():
    load_demand()
    type_hours(A1, 1)
    load_demand(SHEET.replace(";4\n", ";6\n"))
    assert hours()[A1] == 1
    type_hours(A1, None)
    assert hours()[A1] == 6


def test_a_reused_day_repeats_the_sheet_and_not_what_was_typed_over_it():
    load_demand()
    type_hours(A1, 0)
    type_hours(A2, None)
    reuse_demand(WEDNESDAY, DayDemand.objects.get(date=DATE))
    assert hours(WEDNESDAY) == {A1: 4, A2: 2, B1: 3}


def test_hours_that_the_first_release_typed_over_a_sheet_are_still_repeated():
    load_demand()
    type_hours(A1, 7)
    SectorDemand.objects.update(sheet_minutes=None)
    import_module("irrigation.district.migrations.0021_fill_sheet_minutes").fill_sheet_minutes(apps, None)
    reuse_demand(WEDNESDAY, DayDemand.objects.get(date=DATE))
    assert hours(WEDNESDAY) == {A1: 7, A2: 2, B1: 3}


@pytest.mark.parametrize("given_for", [None, DATE])
def test_a_sheet_with_several_dates_fills_each_of_them(given_for):
    report = load_demand(TWO_DAYS, given_for)
    assert hours(WEDNESDAY) == {A1: 4, B1: 3}
    assert hours(THURSDAY) == {A1: 5}
    assert DayDemand.objects.count() == report.counts["days"] == 2
    assert Upload.objects.count() == 1
    assert not load_demand(TWO_DAYS, given_for).changed


def test_dates_that_repeat_no_sector_are_followed_only_if_no_day_was_given():
    sheet = DATED_HEADER + "Lote 1;;Setor 1;10;3;4;10/03/2027\nLote 2;;Setor 1;30;9;3;11/03/2027\n"
    assert "The date column says" in load_demand(sheet, DATE, dry_run=True).doubts[0]
    load_demand(sheet, None)
    assert hours(THURSDAY) == {B1: 3}


@pytest.mark.parametrize(
    ("rows", "fault"),
    [
        ("Lote 1;Ana;Setor 1;10;3;1;11/03/2027\n", "Row 5, column “Setor”"),
        ("Lote 3;;Setor 1;10;3;1;\n", "Row 5, column “Data” is blank"),
        ("Lote 3;;Setor 1;10;3;1;amanhã\n", "“amanhã” is not a date"),
        ("".join(f"Lote 3;;Setor 1;10;3;1;{DATE + days * DAY}\n" for days in range(32)), "may cover 31 days"),
    ],
    ids=["twice on a day", "blank", "no date", "too many"],
)
def test_a_fault_on_any_day_imports_none(rows, fault):
    with pytest.raises(FileRefusedError, match=fault):
        load_demand(TWO_DAYS + rows)
    assert not DayDemand.objects.exists()
