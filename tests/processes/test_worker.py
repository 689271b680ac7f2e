import pytest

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
