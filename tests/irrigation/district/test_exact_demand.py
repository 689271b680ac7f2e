import hashlib

import pytest

from irrigation.district.imports.demand_import import import_demand
from irrigation.district.imports.uploads import SentFile
from irrigation.district.models import District, Sector, SectorDemand
from irrigation.district.planned_demand import demand_digest, demand_rows
from irrigation.district.sheet_exports import demand_table
from irrigation.district.usual_demand import usual_size
from irrigation.spreadsheets.writers import WRITERS
from tests.factories import DATE, DAY, HEADER, load_demand

ODD = HEADER + "Lote 1;;Setor 1;12;3;1:10\nLote 1;;Setor 2;20;6;2\n"


@pytest.fixture(params=District.Timing.values)
def timing(request, district):
    District.objects.update(timing=request.param)
    return request.param


def test_minutes_are_stored_in_either_timing(timing):
    load_demand(ODD)
    assert [row.minutes for row in demand_rows(DATE)] == [70, 120]
    assert list(SectorDemand.objects.values_list("hours", flat=True)) == [2, 2]


def test_the_summary_counts_the_time_that_will_be_planned(timing):
    assert {"hours": "Hours: 4.", "minutes": "Hours: 3:10."}[timing] in load_demand(ODD).summary


def test_a_changed_duration_is_listed_as_it_is_planned(timing):
    load_demand(ODD)
    expected = {"hours": "2 → 1 h", "minutes": "1 h 10 → 45 min"}[timing]
    assert load_demand(ODD.replace("1:10", "0:45")).changes == [f"Lote 1 / Setor 1: {expected}"]


def test_the_export_gives_what_is_planned(timing):
    load_demand(ODD)
    assert [row[-1] for row in demand_table(DATE).rows] == [{"hours": 2, "minutes": "1:10"}[timing], 2]


@pytest.mark.parametrize("form", WRITERS)
def test_an_export_imports_again_unchanged(timing, form):
    load_demand(ODD)
    assert not import_demand(SentFile(WRITERS[form](demand_table(DATE)), "demand", "maria"), DATE).changed


def test_the_usual_volume_is_the_planned_one(timing):
    load_demand(ODD)
    assert usual_size(DATE + DAY).volume_m3 == {"hours": 64, "minutes": 54}[timing]


def test_the_digest_of_whole_hours_is_the_first_releases(district):
    load_demand(HEADER + "Lote 1;;Setor 1;12;3;2\n")
    assert demand_digest(DATE) == hashlib.sha256(f"{Sector.objects.get().pk} 12.000 3.000 2".encode()).hexdigest()


def test_a_minute_more_changes_the_digest(district):
    District.objects.update(timing="minutes")
    load_demand(ODD)
    before = demand_digest(DATE)
    load_demand(ODD.replace("1:10", "1:11"))
    assert demand_digest(DATE) != before
