import re

import pytest

from irrigation.district.imports.register_import import import_register
from irrigation.district.models import District, Farmer
from scheduling.messages.whatsapp import WhatsAppLink, whatsapp_link
from tests.factories import DATE, sent
from tests.support.pages import submit, words


def link_for(phone, place="BR-MG"):
    return whatsapp_link(District(holiday_region=place), phone, "Oi")


@pytest.mark.parametrize(
    "phone",
    [
        "(38) 99999-0000",
        "38 9 9999-0000",
        "038999990000",
        "041 38 99999-0000",
        "0 15 (38) 99999.0000",
        "+55 (038) 99999-0000",
        "+55 041 38 99999-0000",
        "5538999990000",
        "0055 38 99999-0000",
        "(38) 9999-0000",
        "3899990000",
        "389999-0000",
        "55 38 9999-0000",
        "041 38 9999-0000",
    ],
)
def test_every_way_to_write_a_mobile_gives_the_same_link(phone):
    assert link_for(phone) == WhatsAppLink("https://wa.me/5538999990000?text=Oi")


@pytest.mark.parametrize(
    ("phone", "place", "digits"),
    [
        ("(55) 99999-0000", "BR", "5555999990000"),
        ("55 99999-0000", "BR-RS", "5555999990000"),
        ("(38) 99999-0000", "bra", "5538999990000"),
        ("+351 912 345 678", "BR", "351912345678"),
        ("00 21 351 912 345 678", "BR", "351912345678"),
        ("912 345 678", "PT", "351912345678"),
        ("+55 38 9999-0000", "PT", "5538999990000"),
    ],
)
def test_a_number_is_read_as_in_the_districts_country(phone, place, digits):
    assert link_for(phone, place).url == f"https://wa.me/{digits}?text=Oi"


@pytest.mark.parametrize(
    "phone",
    [
        "99999-0000",
        "9999-0000",
        "3821-1234",
        "0 99999-0000",
        "+55 99999-0000",
        "55 99999-0000",
        "(38) 99999-000",
        "99999-00000",
        "(20) 99999-0000",
        "0800 123 4567",
        "4004-0001",
        "--------",
    ],
)
def test_a_number_that_may_be_a_strangers_is_left_out_of_the_link(phone):
    link = link_for(phone)
    assert link.url == "https://wa.me/?text=Oi"
    assert link.warning == "incomplete phone"


def test_a_landline_gets_no_ninth_digit_and_is_said_to_be_one():
    link = link_for("(38) 3821-1234")
    assert link.url == "https://wa.me/553838211234?text=Oi"
    assert link.warning == "landline"


def test_the_orders_page_says_beside_the_link_that_a_phone_is_incomplete(operator, schedule):
    Farmer.objects.filter(name="Ana").update(phone="99999-0000")
    response = operator.get(f"/days/{DATE}/orders/")
    assert re.findall(r"wa\.me/(\d*)", response.text) == ["", ""]
    assert words(response).count("WhatsApp incomplete phone") == 1


def test_the_form_refuses_a_new_phone_with_no_area_code(operator, district):
    farmer = Farmer.objects.create(name="Ana")
    response = submit(operator, f"/register/farmers/{farmer.pk}/", {"phone": "99999-0000"})
    assert "Give its area code" in words(response)
    assert Farmer.objects.get().phone == ""


def test_a_farmer_whose_stored_phone_has_no_area_code_can_still_be_saved(operator, district):
    farmer = Farmer.objects.create(name="Ana", phone="99999-0000")
    submit(operator, f"/register/farmers/{farmer.pk}/", {"name": "Ana Maria"})
    assert Farmer.objects.get().name == "Ana Maria"


def test_a_sheet_keeps_such_a_phone_and_warns(district):
    report = import_register(sent("Lote;Irrigante;Telefone\nLote 1;Ana;99999-0000\nLote 2;José;(38) 99999-0000\n"))
    [warning] = report.warnings
    assert warning.startswith("The phone 99999-0000 of Ana is kept, but WhatsApp links will not use it.")
    assert Farmer.objects.get(name="Ana").phone == "99999-0000"
