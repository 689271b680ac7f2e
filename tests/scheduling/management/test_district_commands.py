import json

import pytest
from django.core.management import CommandError

from irrigation.district.models import District, Sector
from irrigation.district.samples.jaiba import SHEET
from tests.factories import DATE, load_demand


def test_a_day_that_starts_at_midnight_gives_the_dissertations_table(manage, db, now):
    manage("init_district", "--name", "Jaíba", "--flow-limit", "120,5", "--day-start", 0)
    load_demand()
    problem = json.loads(manage("export_data", "problem", "--date", DATE)[0])
    assert problem["energy_price"] == [0.4] * 6 + [1] * 15 + [0.4] * 3
    assert problem["water_price"] == [1] * 24
    assert problem["flow_limit"] == [120.5] * 24


@pytest.mark.parametrize(("flow", "message"), [("33.000", "ambiguous"), ("0", "above 0"), ("nan", "above 0")])
def test_a_doubtful_outorga_is_refused(manage, db, flow, message):
    with pytest.raises(CommandError, match=message):
        manage("init_district", "--name", "Jaíba", "--flow-limit", flow)


def test_a_second_district_is_refused(manage, district):
    with pytest.raises(CommandError, match="already holds"):
        manage("init_district", "--name", "Outro", "--flow-limit", 1)
    assert District.objects.get().name == "Jaíba"


def test_the_real_sheet_needs_its_unit(manage, district):
    with pytest.raises(CommandError, match=r"m³/s.*cannot be true.*--flow-unit"):
        manage("import_data", "demand", SHEET, "--date", DATE)
    assert not Sector.objects.exists()
    out, err = manage("import_data", "demand", SHEET, "--date", DATE, "--flow-unit", "m3/h")
    assert "Sectors: 1144. Hours: 7471." in out
    assert "Setor 641, Setor 642, Setor 643, Setor 644" in err


def test_the_exported_demand(manage, district):
    load_demand()
    rows = json.loads(manage("export_data", "demand", "--date", DATE)[0])
    assert rows[2] == {
        "property": "Lote 2",
        "sector": "Setor 1",
        "flow_m3h": 30,
        "power_kw": 9,
        "hours": 3,
        "minutes": 180,
    }


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["import_data", "demand", "no-such.csv"], "no-such.csv cannot be used: No such file"),
        (["issue_schedule", "--date", "9/3/2027"], "YYYY-MM-DD"),
        (["issue_schedule", "--seconds", "nan"], "is not a number"),
        (["issue_schedule"], "no demand for 2027-03-09"),
        (["export_data", "plan"], "No schedule is issued"),
        (["export_data", "plan", "--format", "csv"], "as JSON alone"),
        (["export_data", "demand", "--format", "xlsx"], "no demand for 2027-03-09"),
        (["export_data", "weather"], "station"),
        (["create_token", "x", "--role", "administrator"], "invalid choice"),
        (["solve", "no-such.json"], "no-such.json: the file cannot be read"),
    ],
)
def test_refusals(manage, district, arguments, message):
    with pytest.raises(CommandError, match=message):
        manage(*arguments)
