import pytest

from tests.factories import SHEET
from tests.processes.install import LATER, log_in

pytestmark = pytest.mark.processes


def test_a_worker_on_redis_and_postgresql_issues_the_day(cluster, postgres, page):
    cluster.found()
    cluster.add_user()
    log_in(page, cluster.serve(), "maria", cluster.password)
    page.get_by_label("Segundos").fill("1")
    page.get_by_role("button", name="Programar e emitir").click()
    page.get_by_text("Na fila").wait_for()  # the web process leaves it to a worker

    worker = cluster.start_service("worker")
    page.get_by_role("heading", name="Emitida, versão 1").wait_for()

    assert "scheduling.tasks.execute_run" in worker.output()
    issued = postgres.query("SELECT date, hours, cost FROM scheduling_schedule", cluster.environment["DATABASE_URL"])
    assert [(date, hours, float(cost)) for date, hours, cost in issued] == [(LATER, 9, 170 + 0.4 * 51)]


def test_beat_and_a_worker_plan_the_night(cluster):
    date = cluster.found_at_night()
    cluster.load(SHEET, date)
    cluster.start_service("beat")
    cluster.start_service("worker")
    assert cluster.wait_for_plan(date)["status"] == "optimal"
    assert list(cluster.elsewhere.iterdir()) == []


def test_without_redis_serve_plans_the_night_when_the_demand_arrives(install):
    date = install.found_at_night()
    install.serve()
    install.load(SHEET, date)
    assert install.wait_for_plan(date)["status"] == "optimal"
    assert list(install.elsewhere.iterdir()) == []
