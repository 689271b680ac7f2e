import re

import pytest
from playwright.sync_api import expect
from pypdf import PdfReader

from tests.processes.install import LATER, log_in

pytestmark = pytest.mark.processes


def test_an_operator_plans_a_day_reads_the_timetable_and_downloads_an_order(install, page):
    install.found()
    install.add_user()
    log_in(page, install.serve(), "maria", install.password)
    expect(page.get_by_role("heading", name="Não emitida")).to_be_visible()

    page.get_by_label("Segundos").fill("2")
    page.get_by_role("button", name="Programar e emitir").click()
    page.get_by_role("heading", name="Emitida, versão 1").wait_for()

    windows = install.export("plan")["windows"]["Lote 2 / Setor 1"]
    on, off = (f"{(6 + edge) % 24:02}" for edge in (windows[0], windows[-1] + 1))
    block = page.locator("tbody", has_text="Lote 2").locator(".block")
    expect(block).to_have_text(f"{on}:00–{off}:00")
    hours = page.locator(".hours th").all()[2:]
    assert len(hours) == 24
    drawn, first, last = (each.bounding_box() for each in (block, hours[windows[0]], hours[windows[-1]]))
    assert drawn["x"] == pytest.approx(first["x"], abs=3)
    assert drawn["x"] + drawn["width"] == pytest.approx(last["x"] + last["width"], abs=3)

    with page.expect_download() as download:
        page.get_by_role("link", name="Lote 2").click()
    assert download.value.suggested_filename == f"ordem-lote-2-{LATER}-v1.pdf"
    assert re.search(rf"José.*{on}:00.*{off}:00", PdfReader(download.value.path()).pages[0].extract_text(), re.S)

    page.get_by_role("button", name="English").click()
    expect(page.get_by_role("heading", name="Issued, version 1")).to_be_visible()


def test_the_demo_shows_an_issued_day_of_full_size(install, page):
    address = install.serve("demo")
    assert address.startswith("http://127.0.0.1:")
    log_in(page, address, "demo", re.search(r"Password: (\S+)", install.server.output())[1])
    expect(page.get_by_text("distrito fictício")).to_be_visible()
    expect(page.get_by_role("heading", name="Emitida, versão 1")).to_be_visible()
    expect(page.locator(".figures")).to_contain_text("7.360")
    expect(page.get_by_text("de 1.840")).to_be_visible()
    assert page.locator(".block").count() >= 100
