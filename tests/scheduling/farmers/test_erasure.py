import json
import zlib
from io import BytesIO

import pytest
import xlsxwriter
from django.apps import apps
from django.core.files.uploadedfile import SimpleUploadedFile
from django.urls import reverse

from irrigation.access.models import Change
from irrigation.district.imports.demand_import import import_demand
from irrigation.district.imports.register_import import import_register
from irrigation.district.imports.uploads import SentFile
from irrigation.district.models import Farmer, Property, Restriction, Upload
from irrigation.district.record_changes import save_record
from irrigation.spreadsheets import demand_columns
from irrigation.spreadsheets.file_reader import read_rows
from scheduling.farmers.erasure import erase_farmer
from scheduling.farmers.personal_data import personal_data
from scheduling.models import Schedule
from tests.factories import DATE, DAY, HEADER, SHEET, at, issue_day, load_demand, sent
from tests.support.pages import words

REGISTER = "Lote;Irrigante;Matrícula;E-mail;CPF\nLote 1;Ana;1;ana@example.org;111\nLote 2;José;2;jose@example.org;222\n"


@pytest.fixture
def farmer(district):
    load_demand(date=DATE - DAY)
    import_register(sent(REGISTER))
    return Farmer.objects.get(name="José")


def content_of(upload):
    return zlib.decompress(upload.packed)


def rows_of(upload):
    return [row.cells for row in read_rows(content_of(upload), demand_columns.VOCABULARY.header_score)]


def everything_stored():
    tables = [list(model.objects.values()) for model in apps.get_models()]
    return repr([tables, list(map(rows_of, Upload.objects.exclude(packed=None)))]).casefold()


def send_for_preview(client, content):
    return client.post(reverse("send-demand"), {"file": SimpleUploadedFile("a.csv", content), "date": DATE})


def workbook(table, note):
    file = BytesIO()
    with xlsxwriter.Workbook(file) as book:
        sheet = book.add_worksheet()
        for row_number, row in enumerate([HEADER.strip().split(";"), *table]):
            sheet.write_row(row_number, 0, row)
        book.add_worksheet().write(0, 0, note)
    return file.getvalue()


@pytest.mark.parametrize("spelling", ["José", "JOSE", "José Silva"])
def test_a_demand_sheet_does_not_bring_an_erased_farmer_back(farmer, settings, spelling):
    erase_farmer(farmer, "chefe")
    settings.SECRET_KEY = "that of the install where a backup was restored"
    report = load_demand(SHEET.replace("José", spelling))
    assert Property.objects.get(name="Lote 2").farmer == farmer
    assert "farmers who were erased" in report.warnings[0]
    assert "josé" not in everything_stored()
    assert rows_of(Upload.objects.last())[3] == ["Lote 2", "***", "Setor 1", "30", "9", "3"]


@pytest.mark.parametrize("spelling", ["José", "Zé"])
def test_an_old_register_sheet_does_not_bring_an_erased_farmer_back(farmer, spelling):
    erase_farmer(farmer, "chefe")
    import_register(sent(REGISTER.replace("José", spelling).replace("ana@", "ana.nova@")))
    assert Farmer.objects.count() == 2
    assert Farmer.objects.get(name="Ana").email == "ana.nova@example.org"
    assert "jose@" not in everything_stored()


def test_a_namesake_is_registered_by_hand_and_then_known(farmer):
    erase_farmer(farmer, "chefe")
    namesake = Farmer(name="José")
    save_record(namesake, "maria")
    Property.objects.filter(name="Lote 2").update(farmer=namesake)
    assert load_demand().warnings == []
    assert content_of(Upload.objects.last()) == SHEET.encode()


@pytest.mark.parametrize("name", ["J.", "Zé", "Rita"])
def test_an_erased_farmers_property_gets_its_next_farmer_by_hand_alone(farmer, name):
    erase_farmer(farmer, "chefe")
    report = load_demand(SHEET.replace("José", name))
    assert Property.objects.get(name="Lote 2").farmer == farmer
    assert "change its farmer under Lots" in report.warnings[0]


def test_erasing_takes_the_name_out_of_a_restrictions_reason(farmer):
    save_record(Restriction(kind="flow-cut", amount=5, starts=at(0), reason="Vazamento do José"), "maria")
    load_demand()
    issue_day()
    erase_farmer(farmer, "chefe")
    assert Restriction.objects.get().reason == "Vazamento do ***"
    assert Schedule.objects.current(DATE).stored_restrictions[0].reason == "Vazamento do ***"
    assert not Change.objects.filter(subject__contains="José").exists()


def test_erasing_leaves_other_files_and_other_rows(farmer):
    others = HEADER + "Lote 1;Ana;Setor 1;10;3;4\nLote 3;José;Setor 1;10;3;4\nLote 4;José Maria;Setor 1;10;3;4\n"
    load_demand(others)
    erase_farmer(farmer, "chefe")
    _first, register, last = Upload.objects.order_by("pk")
    assert content_of(last) == others.encode()
    assert rows_of(register)[1:] == [["Lote 1", "Ana", "1", "ana@example.org", "111"], ["Lote 2", "***"]]


def test_erasing_reaches_every_spelling_everywhere(farmer, operator):
    farmer.name = "Bento Rocha"
    save_record(farmer, "maria")
    import_demand(SentFile(SHEET.replace("José", "B. Rocha").encode(), "Bento_Rocha.csv", "maria"), DATE)
    issue_day(reason="A pedido de Bento Rocha")
    send_for_preview(operator, SHEET.encode())
    erase_farmer(farmer, "chefe")
    stored = everything_stored()
    assert [text for text in ("josé", "bento", "rocha", "jose@") if text in stored] == []


@pytest.mark.parametrize(("in_table", "note"), [("José", "–"), ("", "Ligar para José")])
def test_a_workbook_is_written_anew_and_imports_the_same(farmer, in_table, note):
    table = [["Lote 1", "Ana", "Setor 1", 10.125, 3, 4], ["Lote 2", in_table, "Setor 1", 30, 9, 3]]
    import_demand(SentFile(workbook(table, note), "day.xlsx", "maria"), DATE)
    erase_farmer(farmer, "chefe")
    upload = Upload.objects.last()
    assert upload.is_redacted
    assert not import_demand(SentFile(content_of(upload), upload.name, "maria"), DATE).changed


def test_a_json_file_keeps_its_other_rows(farmer):
    rows = [{"property": "Lote 2", "farmer": "José", "sector": "Setor 1", "hours": 3}]
    load_demand(json.dumps(rows))
    erase_farmer(farmer, "chefe")
    assert rows_of(Upload.objects.last()) == [list(rows[0]), ["Lote 2", "***", "Setor 1", "3"]]


def test_a_waiting_file_holds_no_erased_name_and_its_preview_warns(farmer, operator):
    erase_farmer(farmer, "chefe")
    preview = send_for_preview(operator, SHEET.encode()).url
    assert "josé" not in everything_stored()
    assert "farmers who were erased" in words(operator.get(preview))
    assert operator.post(preview).status_code == 302


def test_an_unreadable_file_that_names_an_erased_farmer_is_not_kept(farmer, operator):
    erase_farmer(farmer, "chefe")
    assert "It was not kept" in words(send_for_preview(operator, "<html>José</html>".encode()))
    assert not Upload.objects.filter(is_imported=False).exists()


def test_the_export_has_the_other_spellings(farmer):
    farmer.name = "Bento Rocha"
    save_record(farmer, "maria")
    load_demand(SHEET.replace("José", "B. Rocha"))
    data = personal_data(farmer, "chefe")
    assert data["former_names"] == ["José"]
    assert data["spellings_in_sheets"] == ["B. Rocha"]


def test_a_workbook_keeps_its_units_and_leading_zeros_through_an_erasure(farmer):
    file = BytesIO()
    with xlsxwriter.Workbook(file) as workbook:
        sheet = workbook.add_worksheet()
        sheet.write_row(0, 0, ["Lote", "Irrigante", "Setor", "Vazão", "Potência (kW)", "Horas"])
        sheet.write_row(1, 0, ["Lote 2", "José", None, None, 9, 3])
        sheet.write(1, 2, 7, workbook.add_format({"num_format": "000"}))
        sheet.write(1, 3, 5, workbook.add_format({"num_format": '0" L/s"'}))
    import_demand(SentFile(file.getvalue(), "sheet.xlsx", "maria"), DATE)
    erase_farmer(farmer, "chefe")
    _header, row = read_rows(content_of(Upload.objects.last()), len)
    assert row.cells == ["Lote 2", "***", "007", "5 L/s", "9", "3"]
