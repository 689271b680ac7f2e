import json

import pytest

from irrigation.district.models import DayDemand
from irrigation.spreadsheets.demand_columns import VOCABULARY
from irrigation.spreadsheets.file_reader import read_rows
from tests.factories import DATE, SHEET, load_demand
from tests.support.api import Api

WEATHER = "Data;Chuva;Tmax;Tmin\n07/03/2027;1,5;33,1;21\n08/03/2027;0;;"


@pytest.fixture
def export(manage, capsysbinary):
    def call(kind, form, *arguments):
        text = manage("export_data", kind, "--format", form, *arguments)[0]
        return text.encode() + capsysbinary.readouterr().out

    return call


@pytest.fixture
def take(manage, tmp_path):
    def call(kind, content, *arguments):
        (tmp_path / "file").write_bytes(content)
        return manage("import_data", kind, tmp_path / "file", *arguments)

    return call


def test_a_dry_run_warns_on_standard_error_and_saves_nothing(take, district):
    out, err = take("demand", SHEET.replace(";3;4", ";3;3,5").encode(), "--dry-run", "--flow-unit", "L/s")
    assert "Hours: 9" in out
    assert "rounded up (1): Lote 1 / Setor 1" in err
    assert not DayDemand.objects.exists()


@pytest.mark.parametrize("form", ["json", "csv", "xlsx"])
@pytest.mark.parametrize("kind", ["demand", "register", "weather"])
def test_each_export_imports_again_unchanged(take, export, district, kind, form):
    load_demand()
    take("weather", WEATHER.encode(), "--station", "A539")
    before = export(kind, "json", "--station", "A539")
    out, _err = take(kind, export(kind, form, "--station", "A539"), "--station", "A539")
    assert "All of this was stored already." in out
    assert export(kind, "json", "--station", "A539") == before


def test_the_exported_weather_has_numbers_and_nulls(take, export, district):
    take("weather", WEATHER.encode(), "--station", "A539")
    days = json.loads(export("weather", "json", "--station", "A539"))
    assert [[day[key] for key in ("date", "rain_mm", "tmax_c", "tmin_c", "et0_mm")] for day in days] == [
        ["2027-03-07", 1.5, 33.1, 21, None],
        ["2027-03-08", 0, None, None, None],
    ]


def test_an_issued_day_is_exported_in_every_form(manage, export, district):
    load_demand()
    out, _err = manage("issue_schedule", "--date", DATE, "--method", "grasp", "--seconds", 5)
    assert "version 1 of 2027-03-09. Sectors: 3. Hours: 9. Cost: 190.4" in out
    problem, plan, blocks = (json.loads(export(kind, "json")) for kind in ("problem", "plan", "schedule"))
    assert [len(plan["windows"][sector["id"]]) for sector in problem["sectors"]] == [4, 2, 3]
    assert sum(block["volume_m3"] for block in blocks) == 170
    for form in "csv", "xlsx":
        header, *rows = read_rows(export("schedule", form), VOCABULARY.header_score)
        assert header.cells == list(blocks[0])
        assert [row.cells[5][:16] for row in rows] == [block["start"][:16].replace("T", " ") for block in blocks]


def test_a_token_is_printed_and_nothing_else(manage, district):
    out, err = manage("create_token", "intec", "--role", "viewer")
    assert len(out.split()) == 1
    assert err == ""
    assert Api(out.strip()).read("farmers/").status_code == 200
    assert Api(out.strip()).send("farmers/", {"name": "Ana"}).status_code == 403
