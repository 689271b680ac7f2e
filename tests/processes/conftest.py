import shutil

import pytest
from playwright.sync_api import sync_playwright

from tests import servers
from tests.processes.install import Install

QUIET = ["--disable-background-networking", "--disable-component-update", "--disable-sync", "--disable-quic"]


@pytest.fixture
def install(tmp_path):
    with Install(tmp_path / "data") as made:
        yield made


@pytest.fixture(scope="session")
def postgres():
    with servers.Postgres() as server:
        yield server


@pytest.fixture
def redis():
    with servers.Redis() as server:
        yield server


@pytest.fixture
def cluster(tmp_path, postgres, redis):
    """An install on PostgreSQL and Redis."""
    with Install(tmp_path / "data", DATABASE_URL=postgres.new_database(), REDIS_URL=redis.url) as made:
        yield made


@pytest.fixture(scope="module")
def browser():
    program = next(filter(None, map(shutil.which, ["chromium", "chromium-browser", "google-chrome"])), None)
    if program is None:
        servers.missing("Chromium is not installed")
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=program, args=[*QUIET, "--no-first-run", "--disable-gpu"])


@pytest.fixture
def page(browser):
    """A tab that fails its test on a console error, or a request to another host."""
    tab, faults = browser.new_page(viewport={"width": 1366, "height": 768}), []
    tab.set_default_timeout(60_000)
    tab.on("console", lambda message: message.type == "error" and faults.append(message.text))
    tab.on("pageerror", faults.append)
    tab.on("request", lambda sent: sent.url.startswith(("http://127.0.0.1:", "data:")) or faults.append(sent.url))
    yield tab
    tab.context.close()
    assert faults == []
