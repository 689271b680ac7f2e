"""Requests and the weekly demand on a running install: each journey with its steps counted, and a race for room."""

import datetime as dt
import threading
from concurrent.futures import ThreadPoolExecutor

import pytest
from playwright.sync_api import expect

from tests.factories import DAY, HEADER
from tests.processes.install import LATER, Install, log_in
from tests.processes.test_browser import inspect
from tests.servers import wait_for
from tests.support.demand import WEEKLY_HEADER

pytestmark = pytest.mark.processes
RIVALS = 6


class Steps:
    """Counts each tap, click, and field that is typed in. Every page that they lead to is inspected."""

    def __init__(self, page, inspects=True):
        self.page = page
        self.inspects = inspects
        self.count = 0

    def press(self, name, role="button"):
        self.count += 1
        with self.page.expect_navigation():
            self.page.get_by_role(role, name=name).first.click()
        if self.inspects:
            inspect(self.page)

    def fill(self, label, text):
        self.count += 1
        self.page.get_by_label(label).fill(text)


def hours_of(install, date):
    return [row["hours"] for row in install.export("demand", date)]


def open_console(install, page, date=LATER):
    install.add_user()
    log_in(page, f"{install.serve()}days/{date}/", "maria", install.password)
    page.get_by_role("button", name="Sair").wait_for()


def farmers_address(install):
    [(key,)] = install.query("SELECT link_key FROM district_farmer WHERE name = 'Ana'")
    return f"{install.address}f/{key}/"


def test_a_farmer_skips_tomorrow_in_three_taps_with_no_script(install, browser):
    tomorrow = install.init_at_night() + DAY
    sheet = HEADER + "Lote 1;Ana;Setor 1;10;3;4\nLote 2;José;Setor 1;30;9;3\n"
    install.load(sheet, tomorrow)
    install.manage("issue_schedule", "--date", tomorrow)
    install.serve()
    with browser.new_context(java_script_enabled=False, viewport={"width": 360, "height": 640}) as phone:
        page = phone.new_page()
        page.goto(farmers_address(install))
        steps = Steps(page, inspects=False)
        steps.press("Pular um dia", "link")
        steps.press("Amanhã", "link")
        steps.press("Não irrigar neste dia")
        expect(page.get_by_role("status")).to_contain_text("Aceito")
    assert steps.count == 3

    second = f"SELECT changed_orders, minutes, unserved_minutes FROM scheduling_schedule WHERE date = '{tomorrow}'"
    wait_for(lambda: install.query(second + " AND version = 2"), "the new version")
    assert install.query(second + " AND version = 2") == [(1, 180, 0)]
    install.load(sheet.replace(";4\n", ";5\n"), tomorrow)
    assert hours_of(install, tomorrow) == [0, 3]


@pytest.mark.parametrize("width", [1366, 360])
def test_an_operator_takes_the_same_by_phone_in_four_steps(install, page, width):
    page.set_viewport_size({"width": width, "height": 768})
    coming = install.init_at_night()
    install.query("UPDATE district_district SET issues_by_itself = 0")
    install.load(HEADER + "Lote 1;Ana;Setor 1;10;3;4\nLote 2;José;Setor 1;30;9;3\n", coming)
    open_console(install, page)
    steps = Steps(page)
    steps.press("Pedidos", "link")
    steps.fill("Quem está pedindo?", "ana")
    steps.press("Buscar")
    steps.press("Fazer o pedido")
    expect(page.get_by_role("alert")).to_contain_text("Aceito")
    assert steps.count == 4
    assert hours_of(install, coming) == [0, 3]
    withdraw = page.get_by_role("button", name="Cancelar o pedido").bounding_box()
    assert withdraw["x"] + withdraw["width"] <= width

    for path in "days/", f"days/{coming}/":
        page.goto(farmers_address(install) + path)
        inspect(page)


def test_a_day_is_repeated_from_monday_to_friday_in_three_clicks(install, page):
    sunday = LATER + dt.timedelta(days=6 - LATER.weekday())
    install.init_with_demand(date=sunday)
    open_console(install, page, sunday)
    steps = Steps(page)
    steps.press("Demanda", "link")
    steps.press("Copiar este dia para…", "link")
    steps.press("Repetir toda semana")
    expect(page.get_by_text("Setor 1: seg-sex 4 h")).to_be_visible()
    assert steps.count == 3
    assert hours_of(install, sunday + 12 * DAY) == [4, 2, 3]
    assert hours_of(install, sunday + 13 * DAY) == []
    steps.press("Lote 1", "link")


def test_the_weekly_demand_and_a_promise_come_back_from_a_backup(install, tmp_path):
    install.init_district(50)
    (tmp_path / "week.csv").write_text(WEEKLY_HEADER + "Lote 1;Ana;Setor 1;10;3;4;todos\n", encoding="utf-8")
    install.manage("import_data", "standing", tmp_path / "week.csv", "--valid-from", LATER)
    install.serve()
    extra = {"property": "Lote 1", "sector": "Setor 1", "kind": "extra", "minutes": 60, "first_day": str(LATER)}
    made = install.api("requests/", extra)
    install.manage("backup", tmp_path / "backup.zip")
    with Install(tmp_path / "restored") as restored:
        restored.manage("restore", tmp_path / "backup.zip")
        assert hours_of(restored, LATER) == [5]
        assert hours_of(restored, LATER + DAY) == [4]
        restored.serve()
        assert restored.api(f"requests/{made['id']}/") == made
        assert restored.api("requests/", extra)["id"] > made["id"]


@pytest.mark.parametrize("database", ["install", "cluster"])
def test_requests_made_at_once_do_not_share_the_last_room(request, database):
    """The outorga carries one pump at a time, and has 18 hours to spare."""
    install = request.getfixturevalue(database)
    install.init_with_demand(HEADER + "".join(f"Lote {number};;Setor 1;50;15;1\n" for number in range(RIVALS)))
    install.serve()
    install.api("requests/")
    start = threading.Barrier(RIVALS)

    def ask(number):
        body = {"property": f"Lote {number}", "sector": "Setor 1", "kind": "extra", "minutes": 18 * 60}
        start.wait()
        return install.api("requests/", body | {"first_day": str(LATER), "last_day": str(LATER)})["state"]

    with ThreadPoolExecutor(RIVALS) as pool:
        states = list(pool.map(ask, range(RIVALS)))
    assert states.count("accepted") == 1
    assert sum(hours_of(install, LATER)) == 24
