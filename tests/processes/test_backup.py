import itertools
import json
import zipfile
from concurrent.futures import ThreadPoolExecutor

import pytest

from tests.processes.install import LATER, ROOT, UNTIL_PROVEN, Install
from tests.servers import fetch

pytestmark = pytest.mark.processes

FILL = "from tests.processes.full_district import fill; fill()"
DUMP = "from tests.processes.full_district import dump; dump()"


def python(install, code):
    return install.manage("shell", "--no-imports", "-c", code, PYTHONPATH=str(ROOT))


@pytest.fixture(scope="module")
def original(tmp_path_factory):
    """A district on SQLite with rows in every table, backed up while it serves."""
    with Install(tmp_path_factory.mktemp("original") / "data") as install:
        install.init_with_demand()
        install.add_user()
        assert install.token
        python(install, FILL)
        install.serve()
        install.backup = install.folder.with_name("backup.zip")
        install.manage("backup", install.backup)
        assert fetch(install.address + "healthz")[0] == 200
        install.server.kill()
        install.tables = json.loads(python(install, DUMP))
        yield install


def assert_same_tables(copy, original):
    tables = json.loads(python(copy, DUMP))
    assert [name for name, rows in original.tables.items() if not rows] == []
    for name in original.tables.keys() | tables.keys():
        assert tables[name] == original.tables[name], name


def test_sqlite_is_restored_into_sqlite(original, install):
    install.manage("restore", original.backup)
    assert_same_tables(install, original)


def test_a_district_moves_to_postgresql_works_there_and_moves_back(original, install, tmp_path, postgres):
    with Install(tmp_path / "moved", DATABASE_URL=postgres.new_database()) as moved:
        moved.serve()  # as under compose, where the web service has made the tables
        moved.manage("restore", original.backup)
        moved.manage("backup", tmp_path / "again.zip")
        assert_same_tables(moved, original)
        assert "Issued version 2" in moved.manage("issue_schedule", "--date", LATER, "--seconds", UNTIL_PROVEN)
    install.manage("restore", tmp_path / "again.zip")
    assert_same_tables(install, original)


@pytest.mark.parametrize("kind", ["sqlite", "postgresql"])
def test_a_backup_is_of_one_instant_while_rows_are_written(tmp_path, postgres, kind):
    """The writer adds a row to one of the first tables, then one to the last, which so can never be ahead."""
    url = postgres.new_database() if kind == "postgresql" else ""
    with Install(tmp_path / "data", DATABASE_URL=url) as install, ThreadPoolExecutor() as pool:
        install.manage("migrate")
        backup = pool.submit(install.manage, "backup", tmp_path / "backup.zip")
        for number in itertools.takewhile(lambda _: not backup.done(), itertools.count()):
            install.query(f"INSERT INTO access_strike (key, at) VALUES ('{number}', '2027-01-01 00:00:00')")
            install.query(f"INSERT INTO scheduling_pulse (name, at) VALUES ('{number}', '2027-01-01 00:00:00')")
        backup.result()
    with zipfile.ZipFile(tmp_path / "backup.zip") as archive:
        rows = json.loads(archive.read("manifest.json"))["rows"]
    assert 0 < rows["scheduling.Pulse"] <= number
    assert rows["access.Strike"] - rows["scheduling.Pulse"] in (0, 1)


def test_nothing_is_overwritten(original):
    assert "already holds data" in original.run("restore", original.backup).stderr
    assert "exists already" in original.run("backup", original.backup).stderr


def test_a_damaged_backup_restores_nothing_and_leaves_the_install_usable(original, install, tmp_path):
    with zipfile.ZipFile(original.backup) as whole, zipfile.ZipFile(tmp_path / "short.zip", "w") as short:
        for name in whole.namelist():
            short.writestr(name, b"" if name == "scheduling.OrderLine.jsonl" else whole.read(name))
    (tmp_path / "cut.zip").write_bytes(original.backup.read_bytes()[:5000])
    for name in "cut.zip", "short.zip":
        done = install.run("restore", tmp_path / name)
        assert done.returncode == 1
        assert "Nothing was restored" in done.stderr
    assert install.query("SELECT count(*) FROM district_district") == [(0,)]
    install.manage("restore", original.backup)
