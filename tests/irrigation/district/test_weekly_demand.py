import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from irrigation.district.imports.uploads import FileRefusedError, SentFile
from irrigation.district.imports.weekly_import import import_weekly_demand
from irrigation.district.models import Sector, WeeklyDemand
from irrigation.district.sheet_exports import weekly_table
from irrigation.district.weekly_demand import WeeklyValues, store_weekly_change, weekly_change
from irrigation.refusal import RefusalError
from irrigation.spreadsheets.weekly_sheet import Period
from irrigation.spreadsheets.writers import WRITERS
from tests.factories import DATE, DAY, HEADER, load_demand
from tests.support.demand import SATURDAY, THURSDAY, WEDNESDAY, WEEKLY, WEEKLY_HEADER, hours, load_weekly
from tests.support.schedules import A1, A2, B1

pytestmark = pytest.mark.usefixtures("district")
DATED_HEADER = WEEKLY_HEADER.replace("\n", ";Válido de;Válido até\n")
ONLY_A1 = WEEKLY_HEADER + "Lote 1;;Setor 1;10;3;1;todos\n"


def test_each_day_takes_the_rows_that_name_it():
    load_weekly()
    assert hours(DATE) == {A1: 4, A2: 2, B1: 3}
    assert hours(WEDNESDAY) == {A1: 4, B1: 3}
    assert hours(SATURDAY) == {}


def test_a_sector_may_have_other_hours_on_other_days():
    load_weekly(WEEKLY + "Lote 1;Ana;Setor 1;10;3;1;sáb\n")
    assert hours(SATURDAY) == {A1: 1}


def test_outside_its_dates_there_is_no_demand():
    load_weekly(DATED_HEADER + f"Lote 1;;Setor 1;10;3;4;todos;{WEDNESDAY:%d/%m/%Y};{WEDNESDAY:%d/%m/%Y}\n")
    assert hours(WEDNESDAY) == {A1: 4}
    for date in DATE, THURSDAY:
        with pytest.raises(RefusalError, match="no demand"):
            hours(date)


def test_a_file_replaces_the_weekly_demand_only_between_its_dates():
    load_weekly()
    report = load_weekly(ONLY_A1, WEDNESDAY, WEDNESDAY)
    assert [hours(date) for date in (DATE, WEDNESDAY, THURSDAY)] == [
        {A1: 4, A2: 2, B1: 3},
        {A1: 1},
        {A1: 4, A2: 2, B1: 3},
    ]
    assert f"lose their weekly demand, as this file has not got them (2): {A2}, {B1}." in report.warnings[0]
    assert report.changes == [f"{A1}: Mon-Fri 4 h → Mon-Sun 1 h"]


@pytest.mark.parametrize("form", ["csv", "xlsx"])
def test_its_export_reads_back_unchanged(form):
    load_weekly()
    load_weekly(ONLY_A1, WEDNESDAY, THURSDAY)
    report = import_weekly_demand(SentFile(WRITERS[form](weekly_table()), "week", "maria"))
    assert not report.changed


@pytest.mark.parametrize(
    ("row", "fault"),
    [
        ("Lote 1;;Setor 1;10;3;1;sex-dom;;", "Row 3 gives its sector a day that row 2 gives it too."),
        ("Lote 1;;Setor 1;11;3;1;dom;;", "Row 3 gives its sector another flow or power than row 2 does."),
        ("Lote 2;;Setor 1;10;3;1;;;", "Row 3, column “Dias” is blank."),
        ("Lote 2;;Setor 1;10;3;1;às vezes;;", "“às vezes” is not days of the week"),
        ("Lote 2;;Setor 1;10;3;1;dom;20/03/2027;19/03/2027", "Row 3 is valid until a date before its start."),
        ("Lote 2;;Setor 1;10;3;1;dom;março;", "“março” is not a date"),
    ],
)
def test_a_fault_is_named_and_nothing_is_imported(row, fault):
    with pytest.raises(FileRefusedError, match=fault):
        load_weekly(DATED_HEADER + f"Lote 1;;Setor 1;10;3;4;seg-sex;;\n{row}\n")
    assert not Sector.objects.exists()


def test_a_corrected_sheet_leaves_a_sector_that_has_since_got_a_weekly_demand():
    load_demand()
    load_weekly()
    load_demand(HEADER + "Lote 1;Ana;Setor 1;10;3;4\n")
    assert hours(WEDNESDAY) == {A1: 4, B1: 3}


DAYS = [DATE + offset * DAY for offset in range(16)]
ENDS = st.none() | st.sampled_from(DAYS)
PERIODS = st.builds(Period, ENDS, ENDS).filter(lambda period: period.earliest <= period.latest)


@settings(max_examples=25)
@given(st.lists(st.tuples(PERIODS, st.integers(1, 127)), max_size=4))
def test_each_day_has_the_last_word_on_it_and_no_other(changes):
    load_demand()
    WeeklyDemand.objects.all().delete()
    sector_id = Sector.objects.earliest("pk").pk
    expected = {date: [] for date in DAYS}
    for minutes, (period, weekdays) in enumerate(changes):
        row = WeeklyValues(sector_id, weekdays, minutes, *period)
        store_weekly_change(weekly_change(WeeklyDemand.objects.all(), [row], period, weekdays))
        for date in DAYS:
            if period.earliest <= date <= period.latest and weekdays >> date.weekday() & 1:
                expected[date] = [minutes]
    assert {date: [row.minutes for row in WeeklyDemand.objects.asking_on(date)] for date in DAYS} == expected
