import datetime as dt
import re

import pytest
from django.utils import timezone

from irrigation.district.day_demand import demand_by_sector, type_demand
from irrigation.district.models import DayDemand, District, Property, Sector, SectorDemand
from irrigation.district.record_changes import delete_or_retire
from scheduling.models import MissedOrder, OrderLine, PackedLines, Schedule, ServiceOrder
from scheduling.planning.water_given import ScheduledWater
from scheduling.schedules.old_days import NOTICE, UNPACKED_DAYS, pack_an_old_day
from scheduling.tasks import tick
from tests.factories import DATE, DAY, SHEET, at, issue_day, load_demand, make_user, pdf_pages
from tests.support.schedules import A1, B1, issue_draft, move, sector

LATER = at(12, date=DATE + (UNPACKED_DAYS + 1) * DAY)
DAY_PAGES = ("", "?v=1", "?q=setor+2", "demand/", "orders/", "versions/", "demand.csv", "timetable.csv")
DAY_PDFS = ("orders.pdf", "timetable.pdf", "canals.pdf")
API_ROUTES = ("demand/{}/", "schedules/{}/", "schedules/{}/orders/", "intecperimetro/schedule/{}/")
UNSERVED_SHEET = f"/reports/unserved.csv?first={DATE}&last={DATE}"


@pytest.fixture(params=District.Timing.values)
def old_day(request, district, client, time_machine):
    """Two versions, of which the second leaves Lote 2 short."""
    District.objects.update(timing=request.param)
    load_demand(SHEET + "Lote 3;Rui;Horta;1,125;0,37;1\n")
    issue_day()
    move(B1, [])
    issue_draft()
    time_machine.move_to(LATER, tick=False)
    client.force_login(make_user())


def pack_all():
    pack_an_old_day(timezone.now() - NOTICE)
    while pack_an_old_day(timezone.now()):
        pass
    assert not OrderLine.objects.exists()
    assert not SectorDemand.objects.exists()


def without_ids(rows):
    return [row | {"id": None} for row in rows.order_by("pk").values()]


def answer(client, path):
    response = client.get(path)
    assert response.status_code == 200, path
    if ".pdf" in path:
        return pdf_pages(response)
    return re.sub(r'name="csrfmiddlewaretoken" value="\w+"', "", response.getvalue().decode())


def test_every_row_comes_back_as_it_was(old_day):
    def all_rows():
        lines = [without_ids(schedule.lines) for schedule in Schedule.objects.order_by("pk")]
        return [without_ids(DayDemand.objects.get().rows), *lines]

    before = all_rows()
    pack_all()
    assert all_rows() == before
    assert not PackedLines.objects.exists()


def test_each_page_of_a_packed_day_is_as_it_was(old_day, client):
    paths = [
        *(f"/days/{DATE}/{page}" for page in DAY_PAGES + DAY_PDFS),
        f"/days/{DATE}/orders/{Property.objects.get(name='Lote 1').pk}.pdf",
        *(f"/api/v1/{route.format(DATE)}" for route in API_ROUTES),
        f"/register/sectors/{sector(A1).get().pk}/balance/?date={DATE}",
    ]
    for path, before in {path: answer(client, path) for path in paths}.items():
        pack_all()
        assert answer(client, path) == before, path


def test_what_reads_many_days_leaves_them_packed(old_day, client):
    unserved, volumes = answer(client, UNSERVED_SHEET), ScheduledWater().volumes_m3(DATE)
    assert "Lote 2" in unserved
    assert volumes[sector(A1).get().pk] == 40
    pack_all()
    assert answer(client, UNSERVED_SHEET) == unserved
    assert ScheduledWater().volumes_m3(DATE) == volumes
    assert not OrderLine.objects.exists()


def test_a_packed_order_can_be_reported_as_missed(old_day, client):
    pack_all()
    client.post(f"/days/{DATE}/orders/{Property.objects.get(name='Lote 1').pk}/missed/")
    assert MissedOrder.objects.get().volume_m3 == 80


def test_typing_into_a_packed_demand_keeps_the_rest(old_day):
    pack_all()
    typed = sector(A1).get().pk
    type_demand(DATE, {typed: 60}, {typed: 240}, "maria")
    assert sorted(row.minutes for row in demand_by_sector(DATE).values()) == [60, 60, 120, 180]


def test_a_sector_that_only_packed_rows_name_is_retired_and_not_deleted(old_day):
    pack_all()
    assert not delete_or_retire(sector(A1).get(), "maria")
    assert Sector.objects.count() == 4


def test_rows_stay_in_their_table_for_a_while_after_each_use(old_day):
    pack_an_old_day(LATER)
    assert Schedule.objects.current(DATE).lines.count() == 4
    while pack_an_old_day(LATER + NOTICE):
        pass
    assert set(OrderLine.objects.values_list("order__schedule__version", flat=True)) == {2}


def test_a_day_that_is_used_just_before_its_packing_stays(old_day):
    pack_an_old_day(LATER)
    due = Schedule.objects.current(DATE)
    Schedule.objects.current(DATE).unpack()
    due.pack_rows()
    assert not PackedLines.objects.exists()


def test_the_worker_packs_old_days_and_keeps_their_orders(old_day, time_machine):
    for ticks in range(3):
        time_machine.move_to(LATER + ticks * NOTICE, tick=False)
        tick()
    assert not OrderLine.objects.exists()
    assert ServiceOrder.objects.count() == 6


def test_recent_days_are_unpacked_when_the_clock_is_put_right(old_day):
    pack_all()
    assert not pack_an_old_day(LATER - dt.timedelta(days=1))
    assert OrderLine.objects.count() == 8
    assert SectorDemand.objects.count() == 4


@pytest.mark.parametrize(
    ("model", "packed_columns"),
    [
        (SectorDemand, "day_id sector_id flow_m3h power_kw minutes hours origin sheet_minutes"),
        (
            OrderLine,
            (
                "order_id sector_id sector_name flow_m3h power_kw windows exact_times pump_name unserved_minutes "
                "unserved_hours causes depth_mm is_suspended is_pinned"
            ),
        ),
    ],
)
def test_packs_that_are_stored_still_fit_their_table(model, packed_columns):
    """If this fails, a migration must rewrite the packs. Nothing would protect what a new foreign key names."""
    fields = {field.attname: field for field in model._meta.concrete_fields if not field.primary_key}
    assert set(packed_columns.split()) <= fields.keys()
    for name in fields.keys() - set(packed_columns.split()):
        assert fields[name].has_default() or fields[name].null or fields[name].blank, name
        assert not fields[name].is_relation, name
