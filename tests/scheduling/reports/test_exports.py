import json

import pytest

from irrigation.district.models import District
from scheduling.reports.exports import as_objects, exact_hours, export_demand, schedule_table
from tests.factories import DATE, HEADER, at, load_demand, make_district
from tests.support.timetables import issue_by_the_minute


@pytest.mark.parametrize(("minutes", "text"), [(120, "2"), (90, "1.5"), (0, "0")])
def test_whole_hours_stay_integers(minutes, text):
    assert json.dumps(exact_hours(minutes)) == text


def test_a_block_is_exported_to_the_minute(db, now):
    issue_by_the_minute()
    block = as_objects(schedule_table(DATE))[0]
    assert block["start"] == at(21, 30)
    assert block["end"] == at(22, 40)
    assert block["minutes"] == 70
    assert block["hours"] == 70 / 60
    assert str(block["volume_m3"]) == "11.667"


@pytest.mark.parametrize("timing", ["hours", "minutes"])
def test_the_demand_has_minutes_beside_its_hours(schedule, timing):
    District.objects.update(timing=timing)
    assert [(row["hours"], row["minutes"]) for row in export_demand(DATE)] == [(4, 240), (2, 120), (3, 180)]


@pytest.mark.parametrize(("timing", "hours", "minutes"), [("hours", 2, 120), ("minutes", 70 / 60, 70)])
def test_demand_is_rounded_up_only_in_whole_hours(db, now, timing, hours, minutes):
    make_district(timing=timing)
    load_demand(HEADER + "Lote 1;Ana;Setor 1;10;3;1:10\n")
    (row,) = export_demand(DATE)
    assert row["hours"] == hours
    assert row["minutes"] == minutes
