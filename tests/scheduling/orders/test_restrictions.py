"""A restriction's reason reaches everyone whom it concerns."""

from urllib.parse import unquote

import pytest

from irrigation.district.models import Canal, Farmer, Restriction, Sector
from scheduling.orders.restrictions import restriction_notes
from tests.factories import DATE, DAY, HEADER, at, issue_day, load_demand, pdf_pages
from tests.scheduling.orders.timed_orders import issue_night, make_timed_district
from tests.support.pages import sheet_rows, words
from tests.support.schedules import canal_for

DAY_PAGE = f"/days/{DATE}/"
NOTE = "Canal Main shut, 06:00–22:00: Limpeza do canal."


@pytest.fixture
def shut(district):
    """Lote 1 is on a branch of the shut canal, and its one pump has 12 hours to give in the 8 that are left."""
    load_demand(HEADER + "Lote 1;Ana;Setor 1;10;3;6\nLote 1;Ana;Setor 2;10;3;6\nLote 2;José;Setor 1;10;3;2")
    Sector.objects.update(pump="Bomba")
    main = Canal.objects.create(name="Main")
    canal_for("Lote 1", parent=main)
    Restriction.objects.create(kind="canal-shut", canal=main, starts=at(0), ends=at(22), reason="Limpeza do canal")
    return issue_day()


def page_of(client, name):
    return words(client.get(f"/f/{Farmer.objects.get(name=name).link_key}/"))


def test_the_hours_are_blamed_on_the_canal_and_not_on_the_pump(shut):
    assert [shortage[:3] for shortage in shut.shortages] == [["closed", "Main", 4]]


def test_only_the_farmers_on_the_canal_are_told(shut, operator):
    assert NOTE in page_of(operator, "Ana")
    assert "Limpeza" not in page_of(operator, "José")
    assert [NOTE in page for page in pdf_pages(operator.get(DAY_PAGE + "orders.pdf"))] == [False, True]


def test_the_message_has_it(shut, operator):
    assert "06:00–22:00: Limpeza do canal." in unquote(operator.get(DAY_PAGE + "orders/").text)


def test_the_timetable_has_it_on_screen_and_on_paper(shut, operator):
    assert NOTE in words(operator.get(DAY_PAGE))
    assert NOTE in pdf_pages(operator.get(DAY_PAGE + "timetable.pdf"))[0]


def test_the_report_of_unserved_hours_has_it(shut, operator):
    assert {row[-1] for row in sheet_rows(operator.get("/reports/unserved.xlsx", {"last": DATE}))} == {NOTE}


def test_an_issued_order_keeps_the_reason_when_the_restriction_is_gone(shut, operator):
    Restriction.objects.all().delete()
    assert NOTE in page_of(operator, "Ana")


@pytest.mark.parametrize(
    ("fields", "note"),
    [
        ({"kind": "volume-cut", "amount": 25}, "The district's volume cut by 25 per cent, all day: Portaria 9."),
        ({"kind": "flow-cut", "amount": 12.5}, "The district's flow cut by 12.5 per cent, all day: Portaria 9."),
        ({"kind": "flow-limit", "amount": 40}, "The district's flow limited to 40 m³/h, all day: Portaria 9."),
        ({"kind": "no-abstraction", "weekday": 2}, "No abstraction, 00:00 (Wednesday)–06:00 (Wednesday): Portaria 9."),
    ],
)
def test_every_kind_is_told(district, operator, fields, note):
    load_demand()
    Restriction.objects.create(starts=at(0), reason="Portaria 9", **fields)
    issue_day()
    assert note in page_of(operator, "José")


def test_a_corrected_reason_makes_the_day_outdated(shut, operator):
    Restriction.objects.update(reason="Conserto da comporta")
    assert "Changed since it was planned: the limits." in words(operator.get(DAY_PAGE))


def test_a_restriction_of_half_hours_names_its_own_times(db, now):
    make_timed_district()
    Restriction.objects.create(kind="no-abstraction", starts=at(8, 30), ends=at(10))
    assert restriction_notes(issue_night()) == ["No abstraction, 08:30–10:00."]


@pytest.mark.parametrize("kind", ["no-abstraction", "canal-shut"])
def test_a_closure_is_not_said_to_cover_a_window_that_kept_its_water(db, now, time_machine, kind):
    make_timed_district()
    canal = canal_for("Lote 1", "Main")
    issue_night()
    time_machine.move_to(at(1, 10, DATE + DAY), tick=False)
    times = {"starts": at(1, 10, DATE + DAY), "ends": at(4, date=DATE + DAY)}
    Restriction.objects.create(kind=kind, canal=canal if kind == "canal-shut" else None, **times)
    (note,) = restriction_notes(issue_day())
    assert note.endswith(", 01:30 (Wednesday)–04:00 (Wednesday).")


@pytest.mark.parametrize(("kind", "is_closed"), [("no-abstraction", True), ("flow-limit", False)])
def test_the_printed_timetable_marks_closed_hours(district, operator, kind, is_closed):
    load_demand()
    Restriction.objects.create(kind=kind, amount=None if is_closed else 40, starts=at(8), ends=at(10))
    issue_day()
    assert ("Closed" in pdf_pages(operator.get(DAY_PAGE + "timetable.pdf"))[0]) == is_closed
