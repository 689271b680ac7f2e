"""The journeys, in Chromium and in Portuguese. The `page` fixture fails on a console error or another host."""

import datetime as dt
import re

import pytest
from axe_playwright_python.sync_playwright import Axe
from playwright.sync_api import expect
from pypdf import PdfReader

from tests.factories import HEADER, SHEET
from tests.processes.install import LATER, log_in
from tests.support.timetables import REGISTER

pytestmark = pytest.mark.processes
expect.set_options(timeout=60_000)
both_widths = pytest.mark.parametrize("width", [1366, 360])
TWO_PUMPS = HEADER + "Lote 1;Ana;Setor 1;50;30;9\nLote 2;José;Setor 1;50;10;2\n"


def inspect(page):
    """No serious finding of axe-core, and nothing that makes the page itself scroll sideways."""
    page.wait_for_load_state()
    found = Axe().run(page).response["violations"]
    serious = [
        (violation["id"], violation["nodes"][0]["html"])
        for violation in found
        if violation["impact"] in ("serious", "critical")
    ]
    assert serious == [], page.url
    assert page.evaluate("document.documentElement.scrollWidth <= innerWidth"), page.url


def press(page, name, role="button"):
    with page.expect_navigation():
        page.get_by_role(role, name=name, exact=True).click()


def heading(page, name):
    return page.get_by_role("heading", name=name, exact=True)


def downloaded(page, link):
    with page.expect_download() as download:
        link.click()
    return download.value.suggested_filename, PdfReader(download.value.path()).pages[0].extract_text()


def hour_box(page, window):
    return page.locator(".hours th").nth(2 + window).bounding_box()


def drag(page, bar, hours):
    bar.hover()
    box = bar.bounding_box()
    page.mouse.down()
    page.mouse.move(box["x"] + box["width"] / 2 + hours * hour_box(page, 0)["width"], box["y"] + 8, steps=4)
    with page.expect_navigation():
        page.mouse.up()


def issue_two_pumps(install, date):
    """Either fills the outorga of 50 m³/h, and Lote 1 can only run from 21:00 to 06:00."""
    install.query("UPDATE district_property SET allowed_hours = '21:00-06:00' WHERE name = 'Lote 1'")
    install.manage("issue_schedule", "--date", date, "--seconds", 30)


def open_day(install, page, width, date=LATER):
    page.set_viewport_size({"width": width, "height": 768})
    install.add_user()
    address = install.serve()
    log_in(page, f"{address}days/{date}/", "maria", install.password)
    page.get_by_role("button", name="Sair").wait_for()
    return address


@both_widths
def test_from_the_one_time_link_to_a_downloaded_order(install, page, width):
    page.set_viewport_size({"width": width, "height": 768})
    install.serve()
    page.goto(install.setup_link())
    inspect(page)
    page.get_by_label("Usuário").fill("maria")
    page.get_by_label("Senha", exact=True).fill(install.password)
    page.get_by_label("Repita a senha").fill(install.password)
    press(page, "Salvar")

    inspect(page)
    page.get_by_label("Nome").fill("Jaíba")
    press(page, "Salvar")

    inspect(page)
    press(page, "Informar a outorga", "link")
    inspect(page)
    page.get_by_label("Vazão 1", exact=True).fill("50")
    press(page, "Salvar")

    press(page, "Informar a tarifa", "link")
    page.get_by_label("Preço cheio do kWh").fill("0,80")
    page.get_by_label("Desconto noturno").fill("75")
    press(page, "Partir do desconto do irrigante")
    inspect(page)
    press(page, "Salvar")

    press(page, "Importar demanda", "link")
    inspect(page)
    page.get_by_label("Arquivo", exact=True).set_input_files(
        {"name": "demanda.csv", "mimeType": "text/csv", "buffer": SHEET.encode()}
    )
    page.get_by_label("Dia", exact=True).fill(str(LATER))
    press(page, "Ver a prévia")
    inspect(page)
    press(page, "Importar")

    page.get_by_text("Avançado").click()
    page.get_by_label("Segundos").fill("30")
    page.get_by_role("button", name="Programar e emitir").click()
    heading(page, "Emitida, versão 1").wait_for()
    inspect(page)
    expect(page.locator(".figures")).to_contain_text("R$\xa010,20")  # 51 kWh, all at a quarter of 0.80

    [[first_minute, _last_minute]] = install.export("plan")["times"]["Lote 2 / Setor 1"]
    hour, minute = divmod(first_minute, 60)
    block = page.locator("tbody", has_text="Lote 2").locator(".block").first
    on, off = block.inner_text().split("–")
    assert on == f"{(6 + hour) % 24:02}:{minute:02}"
    column = hour_box(page, hour)
    assert block.bounding_box()["x"] == pytest.approx(column["x"] + column["width"] * minute / 60, abs=3)
    name, text = downloaded(page, page.get_by_role("link", name="Lote 2"))
    assert name == f"ordem-lote-2-{LATER}-v1.pdf"
    assert re.search(rf"José.*{on}.*{off}.*R\$\s5,40", text, re.S)

    press(page, "English")
    expect(heading(page, "Issued, version 1")).to_be_visible()


@both_widths
def test_a_sector_is_moved_by_form_keyboard_and_mouse_and_the_draft_is_issued(install, page, width):
    install.init_with_demand(TWO_PUMPS)
    issue_two_pumps(install, LATER)
    open_day(install, page, width)
    block = page.locator("tbody", has_text="Lote 2").locator("a.block").first

    with page.expect_navigation():
        block.click()
    inspect(page)
    for window, box in enumerate(page.locator("[name=window]").all()):
        box.set_checked(window in (12, 13))
    press(page, "Salvar no rascunho")
    expect(heading(page, "Rascunho, não emitido")).to_be_visible()
    expect(block).to_have_text("18:00–20:00")
    expect(block).to_be_focused()

    for key in "ArrowRight", "ArrowRight":
        page.keyboard.press(key)
    expect(block).to_have_text("20:00–22:00")
    with page.expect_navigation():
        page.keyboard.press("Enter")
    expect(page.get_by_role("alert")).to_contain_text("A vazão da outorga seria excedida às 21:00.")
    expect(block).to_have_text("18:00–20:00")

    expect(block).to_be_focused()
    with page.expect_navigation():
        for key in "ArrowRight", "Escape", "ArrowLeft", "Enter":
            page.keyboard.press(key)
    expect(page.get_by_role("alert")).to_contain_text("Variação do custo: 0,00")
    expect(block).to_have_text("17:00–19:00")

    drag(page, block, hours=-2)
    expect(block).to_have_text("15:00–17:00")
    expect(page.locator("tbody", has_text="Lote 2")).to_contain_text("fixado")
    inspect(page)

    page.get_by_label("Motivo desta versão").fill("José pediu")
    press(page, "Emitir o rascunho")
    expect(heading(page, "Emitida, versão 2")).to_be_visible()
    assert install.export("plan")["windows"]["Lote 2 / Setor 1"] == [9, 10]
    press(page, "Versões", "link")
    expect(page.get_by_role("row", name="Versão 2")).to_contain_text("José pediu")
    expect(page.get_by_role("row", name="Lote 2")).to_contain_text("15:00–17:00")
    inspect(page)


def init_with_a_shared_pump(install):
    """Lote 1 has Setor 1 for 4 h and Setor 2 for 2 h on Poço."""
    install.init_with_demand()
    (install.folder / "register.csv").write_text(REGISTER, encoding="utf-8")
    install.manage("import_data", "register", install.folder / "register.csv")


def issue_a_pump_by_the_minute(install):
    """Lote 1 may not pump from 12:00 to 12:30."""
    init_with_a_shared_pump(install)
    install.query("UPDATE district_district SET timing = 'minutes', pumps_in_order = 1, max_starts = 2")
    install.query("UPDATE district_property SET allowed_hours = '12:30-12:00' WHERE name = 'Lote 1'")
    install.manage("issue_schedule", "--date", LATER, "--seconds", 5)


def type_times(page, sector, on, off):
    """The sector is left with this one block."""
    fields = page.get_by_role("group", name=sector, exact=True).locator("input")
    for field in fields.all():
        field.fill("")
    fields.nth(0).fill(on)
    fields.nth(1).fill(off)


@both_widths
def test_a_pump_is_moved_to_the_minute_by_form_keyboard_and_mouse(install, page, width):
    issue_a_pump_by_the_minute(install)
    open_day(install, page, width)
    bar = page.locator("tr[data-pump] a.block").first
    sector_bars = page.locator("tr.in-pump a.block")
    expect(page.locator(".hours th")).to_have_count(2 + 24)

    with page.expect_navigation():
        bar.click()
    page.get_by_text("Horários de cada setor").click()
    type_times(page, "Setor 1", "06:00", "07:10")
    type_times(page, "Setor 2", "07:15", "08:25")
    press(page, "Salvar no rascunho")
    expect(page.get_by_role("alert")).to_contain_text("07:15")
    second_on = page.get_by_role("group", name="Setor 2", exact=True).get_by_label("Ligar", exact=True).first
    expect(second_on).to_have_value("07:15")
    inspect(page)
    second_on.fill("07:10")
    press(page, "Salvar no rascunho")
    expect(bar).to_have_text("06:00–08:25")
    expect(bar).to_be_focused()

    with page.expect_navigation():
        page.keyboard.press("Enter")
    page.get_by_label("Partida do período").select_option(label="09:30")
    press(page, "Salvar no rascunho")
    expect(bar).to_have_text("09:30–11:55")
    hour = hour_box(page, 3)
    assert bar.bounding_box()["x"] == pytest.approx(hour["x"] + hour["width"] / 2, abs=1)
    assert bar.bounding_box()["width"] == pytest.approx(hour["width"] * 145 / 60, abs=1)

    expect(bar).to_be_focused()
    page.keyboard.press("ArrowRight")
    expect(bar).to_have_text("10:00–12:25")
    with page.expect_navigation():
        page.keyboard.press("Enter")
    expect(page.get_by_role("alert")).to_contain_text("12:00 está fora")
    expect(bar).to_have_text("09:30–11:55")

    expect(bar).to_be_focused()
    with page.expect_navigation():
        for key in "ArrowRight", "Escape", "ArrowLeft", "Enter":
            page.keyboard.press(key)
    expect(bar).to_have_text("09:00–11:25")

    drag(page, bar, hours=-1.4)
    expect(bar).to_have_text("07:30–09:55")
    expect(page.locator("tr[data-pump]")).to_contain_text("fixado")
    expect(sector_bars.first).to_be_hidden()
    page.get_by_text("Poço", exact=True).click()
    expect(sector_bars.first).to_be_visible()
    expect(sector_bars).to_have_text(["07:30–08:40", "08:40–09:55"])
    inspect(page)

    press(page, "Emitir o rascunho")
    assert install.export("plan")["times"]["Lote 1 / Setor 2"] == [[160, 235]]


def test_in_whole_hours_a_pump_opens_without_javascript_and_its_sector_is_dragged(install, page, browser):
    init_with_a_shared_pump(install)
    install.manage("issue_schedule", "--date", LATER, "--seconds", 30)
    open_day(install, page, 1366)
    with browser.new_context(java_script_enabled=False, storage_state=page.context.storage_state()) as context:
        plain = context.new_page()
        plain.goto(page.url)
        expect(plain.locator("tr.in-pump").first).to_be_hidden()
        plain.get_by_text("Poço", exact=True).click()
        expect(plain.locator("tr.in-pump").first).to_be_visible()

    before = install.export("plan")["windows"]
    page.get_by_text("Poço", exact=True).click()
    bar = page.locator("tr.in-pump", has_text="Setor 2").locator("a.block")
    drag(page, bar, hours=-before["Lote 1 / Setor 2"][0])
    expect(bar).to_have_text("06:00–08:00")
    expect(bar).to_be_focused()
    press(page, "Emitir o rascunho")
    assert install.export("plan")["windows"] == before | {"Lote 1 / Setor 2": [0, 1]}


def test_a_run_is_watched_and_stopped_and_a_what_if_issues_nothing(install, page):
    rows = (f"Lote {n};;Setor 1;{11 + n * 7 % 23},{n % 10};{3 + n % 11};{2 + n % 7}\n" for n in range(120))
    install.init_with_demand(HEADER + "".join(rows), flow_limit=700)
    open_day(install, page, 1366)
    page.get_by_text("Avançado").click()
    page.get_by_label("Segundos").fill("600")
    page.get_by_role("button", name="Programar e emitir").click()
    expect(page.locator("#run b")).to_have_text([re.compile(r"\d")] * 3)  # the objective, the bound and the gap
    expect(page.locator("#run path.line")).to_have_attribute("d", re.compile("^M"))
    inspect(page)
    page.get_by_role("button", name="Parar e ficar com o melhor").click()
    heading(page, "Emitida, versão 1").wait_for()

    press(page, "Simulação", "link")
    page.get_by_text("Avançado").click()
    page.get_by_label("Segundos").fill("30")
    page.get_by_label("Outorga (m³/h)").fill("5000")
    page.get_by_role("button", name="Simular").click()
    expect(page.get_by_role("row", name="5.000 m³/h")).to_contain_text(re.compile(r"−[\d.,]+.*100\s%", re.S))
    inspect(page)
    assert install.query("SELECT COUNT(*) FROM scheduling_schedule") == [(1,)]


def test_the_farmers_page_needs_no_javascript(install, page, browser):
    now = dt.datetime.now(dt.UTC)
    offset = 12 - now.hour  # where it is about noon, so that no day turns meanwhile
    tomorrow = now.date() + dt.timedelta(days=1)
    install.manage("init_district", "--name", "Jaíba", "--flow-limit", 50, "--time-zone", f"Etc/GMT{-offset:+}")
    install.load(TWO_PUMPS, tomorrow)
    issue_two_pumps(install, tomorrow)
    address = open_day(install, page, 360, tomorrow)
    page.goto(address + "register/farmers/")
    press(page, "Ana", "link")
    press(page, "Abrir a página do irrigante", "link")
    for width in 360, 1366:
        page.set_viewport_size({"width": width, "height": 768})
        inspect(page)

    with browser.new_context(java_script_enabled=False, viewport={"width": 360, "height": 640}) as context:
        phone, sizes = context.new_page(), []
        phone.on("response", lambda response: sizes.append(len(response.body())))
        phone.goto(page.url)
        expect(phone.locator(".steps")).to_have_text(re.compile(r"21:00 \S+\s+Ligar .*06:00 \S+\s+Desligar ", re.S))
        assert "José" not in phone.content()
        assert 0 < sum(sizes) < 50_000
        phone.close()
        phone = context.new_page()
        phone.goto(page.url)
        _name, text = downloaded(phone, phone.get_by_role("link", name="Baixar a ordem de serviço"))
        assert re.search(r"Ana.*21:00.*06:00", text, re.S)


def test_every_screen_of_the_demo(install, page):
    address = install.serve("demo")
    assert address.startswith("http://127.0.0.1:")
    page.goto(address)
    inspect(page)
    log_in(page, address, "demo", re.search(r"Password: (\S+)", install.server.output())[1])
    expect(page.get_by_text("distrito fictício")).to_be_visible()
    expect(heading(page, "Emitida, versão 1")).to_be_visible()
    expect(page.locator(".figures")).to_contain_text("7.360")
    expect(page.get_by_text("de 1.840")).to_be_visible()
    assert page.locator(".block").count() >= 50

    of_the_day = ["?q=Lote+13", "demand/?q=Lote+13", "orders/?q=Lote+13"]
    others = "reports/ weather/ files/ files/mail/ access/users/ access/tokens/ access/audit/ rules/district/"
    others += " rules/restrictions/new/ register/lots/?q=13 register/sectors/1/ register/sectors/1/balance/"
    for url in [page.url + path for path in of_the_day] + [address + path for path in others.split()]:
        assert page.goto(url).status == 200
        page.set_viewport_size({"width": 1366, "height": 768})
        assert page.evaluate("document.documentElement.scrollWidth <= innerWidth"), url
        page.set_viewport_size({"width": 360, "height": 768})
        inspect(page)
