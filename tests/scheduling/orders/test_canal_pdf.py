import re
from itertools import accumulate

import pytest

from irrigation.district.models import Canal, Property
from scheduling.orders.canal_days import canal_days
from tests.factories import DATE, HEADER, issue_day, load_demand, make_user, pdf_pages, qr_codes
from tests.scheduling.orders.timed_orders import DEMAND, NIGHT, block, issue_times, make_timed_district
from tests.support.schedules import B1, canal_for

SHEETS = f"/days/{DATE}/canals.pdf"


@pytest.fixture
def issued(db, now):
    """Lote 1 is on a branch of the canal of Lote 2, and Lote 3 is on none."""
    make_timed_district()
    load_demand(DEMAND + "Lote 2;José;Setor 1;5;1;1\nLote 3;Rui;Setor 1;7;1;1\n")
    canal_for("Lote 1", "Ramal", parent=canal_for("Lote 2", "Principal", capacity_m3h=50), capacity_m3h=50)
    issue_day()
    issue_times(NIGHT)
    issue_times({B1: [block("22:00", "22:45")]})
    return issue_times({"Lote 3 / Setor 1": [block("05:00", "06:00")]})


def rows(page):
    return page.split("Time of day m³/h\n")[1].splitlines()[:-1]


def test_a_sheet_lists_what_starts_and_stops_with_the_flow(operator, issued):
    (page,) = pdf_pages(operator.get(SHEETS, {"canal": Canal.objects.get(name="Ramal").pk}))
    assert rows(page) == [
        "21:30 Tue 10 Starting Lote 1 (+10)",
        "23:00 Tue 20 Changing Lote 1 (+10)",
        "01:30 Wed 0 Stopping Lote 1 (−20) at 01:20",
    ]


def test_a_canals_flow_includes_its_branches(operator, issued):
    main = pdf_pages(operator.get(SHEETS))[0]
    assert rows(main) == [
        "21:30 Tue 10 Branches Ramal (+10)",
        "22:00 Tue 15 Starting Lote 2 (+5)",
        "23:00 Tue 20 Stopping Lote 2 (−5) at 22:45",
        "Branches Ramal (+10)",
        "01:30 Wed 0 Branches Ramal (−20)",
    ]


def test_properties_on_no_canal_have_the_last_sheet(operator, issued):
    _main, _branch, last = pdf_pages(operator.get(SHEETS))
    assert rows(last) == ["05:00 Wed 7 Starting Lote 3 (+7)", "06:00 Wed 0 Stopping Lote 3 (−7)"]


def test_a_propertys_second_pump_is_listed(db, now):
    make_timed_district()
    load_demand(HEADER + "Lote 2;José;Setor 1;5;1;2\nLote 2;José;Setor 2;7;1;1\n")
    issue_day()
    schedule = issue_times({B1: [block("08:00", "10:00")], "Lote 2 / Setor 2": [block("08:30", "09:00")]})
    (day,) = canal_days(schedule, schedule.orders.all())
    assert [(change.kind, change.by_m3h) for row in day.rows for change in row.changes] == [
        ("start", 5),
        ("change", 7),
        ("change", -7),
        ("stop", -5),
    ]


def test_the_changes_add_up_to_the_flow(issued):
    days = canal_days(issued, issued.orders.all())
    assert len(days) == 3
    for day in days:
        totals = accumulate(sum(change.by_m3h for change in row.changes) for row in day.rows)
        assert list(totals) == [row.flow_m3h for row in day.rows]


def test_a_sheet_holds_no_link_and_no_farmer(operator, issued):
    with qr_codes() as codes:
        text = "".join(pdf_pages(operator.get(SHEETS)))
    assert codes == []
    assert "José" not in text


def test_a_viewer_may_print_them(client, issued):
    client.force_login(make_user("viewer", "viewer"))
    assert len(pdf_pages(client.get(SHEETS))) == 3


def test_an_unknown_canal_is_refused(operator, issued):
    assert "No canal matches" in operator.get(SHEETS, {"canal": 999}, follow=True).text


def test_a_crowded_canal_continues_and_loses_no_property(operator, district):
    names = [f"Sítio {number} de Nossa Senhora da Conceição do Rio" for number in range(99)]
    load_demand(HEADER + "".join(f"{name};;Setor 1;0,5;1;9\n" for name in names))
    Property.objects.update(canal=Canal.objects.create(name="C1", capacity_m3h=50))
    issue_day()
    pages = pdf_pages(operator.get(SHEETS))
    assert len(pages) > 1
    assert {"".join(pages).count(name) for name in names} == {2}


def test_a_canal_of_many_lots_is_put_in_brief_to_keep_to_one_sheet(operator, district):
    load_demand(HEADER + "".join(f"Lote {number};;Setor 1;0,05;0;9\n" for number in range(1, 601)))
    Property.objects.update(canal=Canal.objects.create(name="C1", capacity_m3h=50))
    issue_day()
    [page] = pdf_pages(operator.get(SHEETS))
    assert set(range(1, 601)) <= set(map(int, re.findall(r"\d+", page)))
