import re

from irrigation.district.models import Property
from scheduling.exports import export_plan
from tests.factories import DATE, HEADER, issue_day, load_demand, pdf_pages


def order_pages(client, lot):
    return pdf_pages(client.get(f"/days/{DATE}/orders/{Property.objects.get(name=lot).pk}.pdf"))


def test_the_printed_times_are_the_plans(operator, district):
    load_demand(HEADER + "A;Ana;Norte;10;3;9")
    issue_day()
    assert export_plan(DATE)["windows"]["A / Norte"] == list(range(15, 24))
    (page,) = order_pages(operator, "A")
    assert re.search(r"Norte\s+21:00\s*Tue\s+06:00\s*Wed\s+9 h", page)
    assert re.search(r"90 m³.*27 kWh.*100\.80", page, re.S)


def test_the_whole_day_has_a_page_a_property(operator, schedule):
    first, second = pdf_pages(operator.get(f"/days/{DATE}/orders.pdf"))
    assert ("Ana" in first, "José" in first, "José" in second) == (True, False, True)


def test_a_lot_with_nothing_to_do_is_told_so(operator, schedule):
    load_demand(HEADER + "Lote 1;Ana;Setor 1;10;3;4")
    issue_day()
    (page,) = order_pages(operator, "Lote 2")
    assert "No irrigation on this day." in page
    assert "Version 2" in page


def test_a_long_order_continues_and_loses_nothing(operator, district):
    load_demand(HEADER + "".join(f"A;{'Maria ' * 19};Setor {n}x;1;0,3;2\n" for n in range(30)))
    issue_day()
    pages = order_pages(operator, "A")
    assert len(pages) > 1
    assert re.findall(r"Setor (\d+)x", "".join(pages)) == [str(n) for n in range(30)]


def test_names_stay_text(operator, district):
    load_demand(HEADER + 'A;"<b>Zé & ""Filhos""</b>";=1+1;10;3;1')
    issue_day()
    (page,) = order_pages(operator, "A")
    assert '<b>Zé & "Filhos"</b>' in page
    assert "=1+1" in page
