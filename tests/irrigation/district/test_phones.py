import pytest

from irrigation.district.imports.register_import import import_register
from irrigation.district.models import Farmer
from irrigation.district.names.erased_farmers import MARK, ErasedFarmers, remember_erased
from irrigation.district.phones import international_digits, parse_phone, phone_fault
from tests.factories import sent
from tests.support.pages import submit

TWO_NUMBERS = "(38) 99999-0000 / (38) 98888-0000"


@pytest.mark.parametrize(
    "phone",
    [
        "(0xx38) 99999-0000",
        "0XX38 9999-0000",
        "0 (xx) 38 99999-0000",
        "38 99999\u20130000",
        "\u202a+55\u00a038 99999\u20110000\u202c",
        "(+55) 38 99999-0000",
    ],
)
def test_a_phone_is_read_as_people_write_and_paste_it(phone):
    assert international_digits(parse_phone(phone, "BR-MG")) == "5538999990000"


@pytest.mark.parametrize("phone", [TWO_NUMBERS, "3832-1234/35", "38 99999 JOAO", "não tem"])
def test_words_and_second_numbers_are_not_taken_for_digits(phone):
    assert phone_fault(phone, "BR-MG").startswith("Give one number and no words")


def test_the_form_takes_a_phone_with_xx_for_the_carrier(operator, district):
    farmer = Farmer.objects.create(name="Ana")
    submit(operator, f"/register/farmers/{farmer.pk}/", {"phone": "(0xx38) 99999-0000"})
    assert Farmer.objects.get().phone == "(0xx38) 99999-0000"


def test_an_import_keeps_two_numbers_and_warns(district):
    report = import_register(sent(f"Lote;Irrigante;Telefone\n1;Ana;{TWO_NUMBERS}\n2;Bia;(0xx38) 97777-0000\n"))
    [warning] = report.warnings
    assert warning.startswith(f"The phone {TWO_NUMBERS} of Ana is kept")
    assert Farmer.objects.get(name="Ana").phone == TWO_NUMBERS


def test_a_note_in_the_phone_column_does_not_make_namesakes_one_farmer(district):
    import_register(sent("Lote;Irrigante;Telefone\n1;Ana;não tem\n2;Ana;não tem\n"))
    assert Farmer.objects.count() == 2


def test_an_erased_phone_is_scrubbed_whatever_its_dash(district):
    farmer = Farmer.objects.create(name="Ana", phone="38 99999\u20130000")
    remember_erased(farmer, ["Ana"])
    farmer.phone = ""
    farmer.save()
    assert ErasedFarmers().scrub("38 99999\u20130000") == MARK
