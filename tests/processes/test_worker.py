import pytest

from tests.processes.install import LATER, log_in

pytestmark = pytest.mark.processes


def test_the_page_follows_a_run_from_the_queue_to_a_worker(cluster, page):
    cluster.init_with_demand()
    cluster.add_user()
    address = cluster.serve()
    log_in(page, address, "maria", cluster.password)
    page.goto(f"{address}days/{LATER}/")
    page.get_by_role("button", name="Programar e emitir").click()
    page.get_by_text("Na fila").wait_for()  # the web process leaves it to a worker

    worker = cluster.start_service("worker")
    page.get_by_role("heading", name="Emitida, versão 1").wait_for()

    assert "scheduling.tasks.execute_run" in worker.output()
    assert cluster.query("SELECT date, hours FROM scheduling_schedule") == [(LATER, 9)]
