import csv
import datetime as dt

from tests.factories import DATE, SHEET, at, pdf_pages


def test_the_schedule_and_its_orders(api, schedule):
    totals = api.read(f"schedules/{DATE}/").json()
    assert totals["version"] == 1
    assert totals["hours"] == 9
    assert totals["volume_m3"] == 170
    assert totals["energy_kwh"] == 51
    assert totals["cost"] == 190.4
    orders = api.read(f"schedules/{DATE}/orders/").json()["results"]
    assert [[len(line["windows"]) for line in order["lines"]] for order in orders] == [[4, 2], [3]]
    assert api.read(f"schedules/{DATE}/orders/?property={orders[1]['property']}").json()["results"] == orders[1:]
    printed = "".join(pdf_pages(api.read(f"schedules/{DATE}/orders.pdf")))
    assert "Lote 1" in printed
    assert "Lote 2" in printed


def test_the_blocks_as_json_and_as_csv(api, schedule):
    blocks = api.read(f"intecperimetro/schedule/{DATE}/").json()
    assert sum(block["volume_m3"] for block in blocks) == 170
    for block in blocks:
        start, end = (dt.datetime.fromisoformat(block[key]) for key in ("start", "end"))
        assert start >= at(21)
        assert end - start == dt.timedelta(hours=block["hours"])
    file = api.read(f"intecperimetro/schedule/{DATE}/?format=csv")
    assert file["Content-Type"].startswith("text/csv")
    rows = csv.DictReader(file.getvalue().decode("utf-8-sig").splitlines(), delimiter=";")
    assert [(row["sector"], row["start"]) for row in rows] == [
        (block["sector"], block["start"][:16].replace("T", " ")) for block in blocks
    ]


def test_a_corrected_file_marks_the_schedule_outdated_without_touching_it(api, schedule):
    before = api.read(f"schedules/{DATE}/").json()
    assert before["is_outdated"] is False
    api.send(f"intecperimetro/demand/{DATE}/", SHEET.replace(";3;4", ";3;5"), content_type="text/csv")
    assert api.read(f"schedules/{DATE}/").json() == before | {"is_outdated": True}
