"""Each event from the day's page to its new orders, in Chromium, in as many steps as the operator's guide says."""

import re

import pytest
from playwright.sync_api import expect

from tests.processes.install import LATER, ROOT, Install, log_in
from tests.processes.test_browser import inspect, press

pytestmark = pytest.mark.processes
GUIDE = (ROOT / "docs/guia-do-operador.md").read_text(encoding="utf-8")
ISSUED_VERSION = f"SELECT version FROM scheduling_schedule WHERE date = '{LATER}' AND is_current"


class Walk:
    """An operator who starts on the day's page. Each click, choice or field typed is a step."""

    def __init__(self, install, page):
        self.install, self.page = install, page
        self.steps = 0

    def press(self, name, role="button"):
        press(self.page, name, role)
        inspect(self.page)
        self.steps += 1

    def type(self, label, text):
        self.page.get_by_label(label, exact=True).fill(text)
        self.steps += 1

    def choose(self, label, option):
        self.page.get_by_label(label, exact=True).select_option(label=option)
        self.steps += 1

    def open_form(self, kind):
        self.press("Aconteceu algo", "link")
        self.press(kind, "link")

    def preview_and_confirm(self, affected):
        self.press("Ver quem é afetado")
        expect(self.page.locator("#preview tbody th")).to_have_text(affected)
        self.issue_by("Confirmar")

    def issue_by(self, button):
        """The page reloads by itself when a run ends."""
        [(version,)] = self.install.query(ISSUED_VERSION)
        self.page.get_by_role("button", name=button, exact=True).click()
        self.steps += 1
        expect(self.page.get_by_role("heading", name=f"Emitida, versão {version + 1}")).to_be_visible()

    def farmers_page(self, name):
        [(key,)] = self.install.query(f"SELECT link_key FROM district_farmer WHERE name = '{name}'")
        self.page.goto(f"{self.install.address}f/{key}/")
        return self.page.locator("main")


def steps_in_the_guide(kind):
    return int(re.search(rf"^\| \*\*{kind}\*\* \|.*\| (\d+) \|$", GUIDE, re.MULTILINE)[1])


@pytest.fixture(scope="module")
def served(tmp_path_factory):
    """Lote 2 is on canal C1. It was issued from 06:00 to 09:00, and may now run at any hour."""
    with Install(tmp_path_factory.mktemp("events") / "data") as install:
        install.init_with_demand()
        install.add_user()
        install.serve()
        canal = install.api("canals/", {"name": "C1"})["id"]
        of_lot_2 = "WHERE name = 'Lote 2'"
        install.query(f"UPDATE district_property SET canal_id = {canal}, allowed_hours = '06:00-09:00' {of_lot_2}")
        install.manage("issue_schedule", "--date", LATER, "--seconds", 30)
        install.query(f"UPDATE district_property SET allowed_hours = '' {of_lot_2}")
        install.manage("issue_schedule", "--date", LATER, "--seconds", 30)
        yield install


@pytest.fixture
def walk(served, page):
    """Afterwards the event is taken back, which must give the next test the same day."""
    day_page = f"{served.address}days/{LATER}/"
    times = served.export("plan")["times"]
    log_in(page, day_page, "maria", served.password)
    page.get_by_role("button", name="Sair").wait_for()
    yield Walk(served, page)
    page.goto(day_page)
    back = Walk(served, page)
    back.press("Aconteceu algo", "link")
    back.issue_by("Desfazer")
    assert served.export("plan")["times"] == times


def test_it_rained(walk):
    walk.page.set_viewport_size({"width": 360, "height": 768})
    walk.open_form("Choveu")
    walk.preview_and_confirm(["Lote 1", "Lote 2"])
    assert walk.steps == steps_in_the_guide("Choveu")
    expect(walk.page.locator(".figures")).to_contain_text("Cancelado 170 m³", use_inner_text=True)
    expect(walk.farmers_page("Ana")).to_contain_text("Irrigação cancelada por chuva.")


def test_a_canal_shuts_for_six_hours(walk):
    walk.open_form("Um canal fechou")
    walk.choose("Canal", "C1")
    walk.type("Por quantas horas", "6")
    walk.preview_and_confirm(["Lote 2"])
    assert walk.steps == steps_in_the_guide("Um canal fechou")
    expect(walk.farmers_page("José")).to_contain_text("Canal C1 fechado, 06:00–12:00.")
    assert walk.install.export("plan")["times"]["Lote 2 / Setor 1"][0][0] >= 6 * 60


def test_a_pump_breaks(walk):
    walk.open_form("Uma bomba quebrou")
    walk.type("Lote ou bomba", "Lote 1 / Setor 2")
    walk.type("Último dia sem a bomba", str(LATER))
    walk.preview_and_confirm(["Lote 1"])
    assert walk.steps == steps_in_the_guide("Uma bomba quebrou")
    expect(walk.farmers_page("Ana")).to_contain_text("Bomba quebrada (Lote 1 / Setor 2)")


def test_the_power_is_cut(walk):
    walk.open_form("Faltou energia")
    walk.type("Por quantas horas", "2,5")
    walk.preview_and_confirm(["Lote 2"])
    assert walk.steps == steps_in_the_guide("Faltou energia")
    expect(walk.farmers_page("José")).to_contain_text("Sem energia, 06:00–09:00.")


def test_a_lot_is_sold(walk):
    walk.open_form("Um lote foi vendido")
    walk.type("Lote", "Lote 1")
    walk.type("Nome do novo irrigante", "Rita")
    walk.preview_and_confirm(["Lote 1"])
    assert walk.steps == steps_in_the_guide("Um lote foi vendido")
    expect(walk.farmers_page("Rita")).to_contain_text("Setor 2")
    expect(walk.farmers_page("Ana")).not_to_contain_text("Setor 2")
