import re
from io import BytesIO
from urllib.parse import unquote

import numpy as np
import pytest
import zxingcpp
from pypdf import PdfReader

from irrigation.district.models import Canal, Farmer, Property
from scheduling.reports.exports import export_plan
from tests.factories import DATE, HEADER, issue_day, load_demand, make_user, pdf_pages, qr_codes
from tests.support.pages import issue_draft, move


def order_pages(client, property_name):
    return pdf_pages(client.get(f"/days/{DATE}/orders/{Property.objects.get(name=property_name).pk}.pdf"))


def test_the_printed_times_are_the_plans(operator, district):
    load_demand(HEADER + "A;Ana;Norte;10;3;9")
    issue_day()
    assert export_plan(DATE)["windows"]["A / Norte"] == list(range(15, 24))
    (page,) = order_pages(operator, "A")
    assert re.search(r"21:00\s*Tuesday Turn on sector Norte\n06:00\s*Wednesday Turn off sector Norte", page)
    assert "Norte 21:00–06:00 9 h · 90 m³" in page
    assert re.search(r"100\.80.*90 m³ · 27 kWh", page)


def test_the_whole_day_has_a_page_a_property(operator, schedule):
    first, second = pdf_pages(operator.get(f"/days/{DATE}/orders.pdf"))
    assert "Ana" in first
    assert "José" not in first
    assert "José" in second


def test_a_property_with_nothing_to_do_is_told_so(operator, schedule):
    load_demand(HEADER + "Lote 1;Ana;Setor 1;10;3;4")
    issue_day()
    (page,) = order_pages(operator, "Lote 2")
    assert "No irrigation on this day." in page
    assert "Version 2" in page


@pytest.mark.parametrize("name", ["orders.pdf", "orders-to-cut.pdf"])
@pytest.mark.parametrize("pattern", [r"Turn on Setor (\d+)x", r"Turn off Setor (\d+)x", r"Setor (\d+)x \d\d:00–"])
def test_a_long_order_continues_and_loses_nothing(operator, district, name, pattern):
    load_demand(HEADER + "".join(f"A;{'Maria ' * 19};Setor {n}x;1;0,3;2\n" for n in range(40)))
    issue_day()
    pages = pdf_pages(operator.get(f"/days/{DATE}/{name}"))
    assert len(pages) > 1
    assert sorted(map(int, re.findall(pattern, "".join(pages)))) == list(range(40))


def sheets_to_cut(client):
    return [re.findall(r"Lote (\d+)", page) for page in pdf_pages(client.get(f"/days/{DATE}/orders-to-cut.pdf"))]


def test_the_upper_pile_laid_on_the_lower_is_in_the_order_of_delivery(operator, district):
    load_demand(HEADER + "".join(f"Lote {n};;Setor 1;1;1;2\n" for n in range(1, 6)))
    issue_day()
    assert sheets_to_cut(operator) == [["1", "4"], ["2", "5"], ["3"]]


def test_an_order_too_long_for_half_a_sheet_takes_a_whole_one_at_the_end(operator, district):
    long_order = "".join(f"Lote 1;;Setor {n};1;1;2\n" for n in range(8))
    load_demand(HEADER + long_order + "Lote 2;;Setor 1;1;1;2\nLote 3;;Setor 1;1;1;2\n")
    issue_day()
    assert sheets_to_cut(operator) == [["2", "3"], ["1"]]


@pytest.mark.parametrize(("role", "count"), [("viewer", 0), ("operator", 2)])
def test_only_an_operators_sheets_to_cut_hold_private_links(client, schedule, role, count):
    client.force_login(make_user(role, role))
    with qr_codes() as codes:
        assert len(pdf_pages(client.get(f"/days/{DATE}/orders-to-cut.pdf"))) == 1
    assert len(codes) == count


def test_the_printed_code_leads_to_the_farmers_page(operator, schedule):
    page = PdfReader(BytesIO(operator.get(f"/days/{DATE}/orders.pdf").getvalue())).pages[0]
    picture = np.full((64, 64), 255, np.uint8)
    for run in re.findall(rb"(\d+) (\d+) (\d+) 1 re", page.get_contents().get_data()):
        left, top, length = map(int, run)
        picture[4 + top, 4 + left : 4 + left + length] = 0
    link = zxingcpp.read_barcode(picture.repeat(4, axis=0).repeat(4, axis=1)).text
    key, property_id = Property.objects.values_list("farmer__link_key", "pk").get(name="Lote 1")
    assert link == f"http://testserver/f/{key}/?d={DATE}&v=1&l={property_id}"
    assert "Lote 1" in operator.get(link).text


def test_names_stay_text(operator, district):
    load_demand(HEADER + 'A;"<b>Zé & ""Filhos""</b>";=1+1;10;3;1')
    issue_day()
    (page,) = order_pages(operator, "A")
    assert '<b>Zé & "Filhos"</b>' in page
    assert "=1+1" in page


def properties_printed(client, **query):
    return [re.search(r"Lote \d+", page)[0] for page in pdf_pages(client.get(f"/days/{DATE}/orders.pdf", query))]


def hours_between(on, off):
    first = (int(on) - 6) % 24
    length = (int(off) - int(on)) % 24
    return list(range(first, first + length))


def printed_windows(printed, times_pattern):
    """Reads back the windows of each property's one sector."""
    parts = re.split(r"(Lote \d+)", printed)[1:]
    windows = {}
    for property_name, section in zip(parts[::2], parts[1::2], strict=True):
        hours = []
        for on, off in re.findall(times_pattern, section):
            hours += hours_between(on, off)
        windows[f"{property_name} / Setor 1"] = hours
    return windows


def test_every_printed_time_of_a_crowded_day_is_the_plans(operator, district):
    load_demand(HEADER + "".join(f"Lote {n};;Setor 1;{5 + n};{1 + n % 4};{2 + n % 7}\n" for n in range(14)))
    issue_day()
    orders = "".join(pdf_pages(operator.get(f"/days/{DATE}/orders.pdf")))
    wall = "".join(pdf_pages(operator.get(f"/days/{DATE}/timetable.pdf")))
    planned = export_plan(DATE)["windows"]
    assert printed_windows(orders, r"(\d\d):00\s*\w+ Turn on Setor 1\n(\d\d):00\s*\w+ Turn off") == planned
    assert printed_windows(orders, r"(\d\d):00–(\d\d):00") == planned
    assert printed_windows(wall, r"(\d\d)–(\d\d)") == planned


def test_orders_come_by_canal_or_of_one_canal_or_only_the_changed(operator, district):
    load_demand(HEADER + "".join(f"Lote {n};;Setor 1;10;3;2\n" for n in (1, 2, 10)))
    first, second = (Canal.objects.create(name=name, capacity_m3h=10) for name in "AB")
    Property.objects.update(canal=first)
    Property.objects.filter(name="Lote 1").update(canal=second)
    issue_day()
    assert properties_printed(operator) == ["Lote 2", "Lote 10", "Lote 1"]
    assert properties_printed(operator, canal=second.pk) == ["Lote 1"]
    (wall,) = pdf_pages(operator.get(f"/days/{DATE}/timetable.pdf", {"canal": second.pk}))
    assert "% of canal B" in wall
    assert len(re.findall(r"\b100\b", wall)) == 2
    assert "Lote 2" not in wall
    move(operator, "Lote 10", [0, 1])
    issue_draft(operator)
    assert properties_printed(operator, after=1) == ["Lote 10"]


def test_unserved_hours_are_printed_with_their_cause(operator, district):
    load_demand(HEADER + "A;Ana;Norte;51;3;2")
    issue_day()
    (page,) = order_pages(operator, "A")
    assert "2 h not served: its flow is above the whole outorga." in " ".join(page.split())
    assert "2 h short" in pdf_pages(operator.get(f"/days/{DATE}/timetable.pdf"))[0]


def test_the_wall_sheet_names_a_property_with_nothing_to_do(operator, schedule):
    load_demand(HEADER + "Lote 1;Ana;Setor 1;10;3;4")
    issue_day()
    assert re.search(r"Lote 2\s+No irrigation", pdf_pages(operator.get(f"/days/{DATE}/timetable.pdf"))[0])


def test_the_whatsapp_link_carries_the_order_in_the_districts_language(operator, district):
    load_demand(HEADER + "A;Ana;Norte;10;3;9")
    Farmer.objects.update(phone="(38) 99999-0000")
    issue_day()
    text = unquote(re.search(r'wa\.me/5538999990000\?text=([^"]+)', operator.get(f"/days/{DATE}/orders/").text)[1])
    assert "21:00 Ligar o setor Norte\n06:00 Desligar o setor Norte (quarta)" in text
    assert Farmer.objects.get().link_key in text
