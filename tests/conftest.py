import gc
import runpy
from pathlib import Path

import pytest
from django.db import connections
from django.utils import translation
from hypothesis import HealthCheck, settings

from irrigation.config.databases import database_settings
from scheduling.farmers import private_page
from scheduling.outlook import kept_week
from scheduling.planning import run_solver
from scheduling.solver import Stop
from tests import factories, servers

pytest_plugins = ["tests.support.api"]

ITERATIONS_A_RUN = 40

gc.set_threshold(20_000)  # as the product does, which saves the tests time too

settings.register_profile("seeded", derandomize=True, database=None, deadline=None, suppress_health_check=HealthCheck)
settings.load_profile("seeded")


def pytest_addoption(parser):
    parser.addoption("--reference", type=Path, help="the folder of outside reference files, for the tests on them")
    parser.addoption("--postgresql", action="store_true", help="use a PostgreSQL server of the tests' own, not SQLite")


@pytest.fixture(autouse=True)
def _english():
    with translation.override("en"):
        yield


@pytest.fixture(autouse=True)
def _forget_issued_versions():
    """Each test's database gives the same ids again, at the same frozen time."""
    private_page._issued_version.cache_clear()
    kept_week._kept.clear()


@pytest.fixture(autouse=True)
def _runs_stop_on_iterations(monkeypatch):
    """So that a run in the tests' own process gives the same plan on any machine."""
    monkeypatch.setattr(run_solver, "Stop", lambda seconds, requested: Stop(None, ITERATIONS_A_RUN, requested))


@pytest.fixture(scope="session")
def django_db_modify_db_settings(request):
    if not request.config.getoption("--postgresql"):
        yield
        return
    with servers.Postgres() as server, pytest.MonkeyPatch.context() as patch:
        patch.setenv("DATABASE_URL", server.url)
        connections["default"].close()
        del connections["default"]
        connections.settings["default"].update(database_settings(Path()))
        patch.undo()
        yield


@pytest.fixture(scope="session")
def reference(request):
    folder = request.config.getoption("--reference")
    if folder is None:
        pytest.skip("needs --reference=FOLDER")
    return folder.resolve()


@pytest.fixture(scope="session")
def judge(reference):
    """The reference folder's own checker: (problem, plan) as JSON values -> (figures, broken rules)."""
    return runpy.run_path(reference / "check_plan.py")["check"]


@pytest.fixture(scope="session")
def times_judge(reference):
    """Likewise, for a plan's times."""
    with pytest.MonkeyPatch.context() as patch:
        patch.syspath_prepend(reference)
        return runpy.run_path(reference / "check_times.py")["check"]


@pytest.fixture
def now(time_machine):
    """02:00 in the district, four hours before `factories.DATE` starts."""
    time_machine.move_to(factories.at(2), tick=False)
    return factories.at(2)


@pytest.fixture
def district(db, now):
    return factories.make_district()


@pytest.fixture
def schedule(district):
    factories.load_demand()
    return factories.issue_day()


@pytest.fixture
def operator(client, db, now):
    """A client that is logged in and reads English."""
    client.force_login(factories.make_user())
    client.cookies["django_language"] = "en"
    return client
