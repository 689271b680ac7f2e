"""A release's data opens whole in today's code, and gets the answers that the release gave.

Each upgrade runs once, in a process of its own. These tests are not marked `processes`, because they must also run in
the pass on PostgreSQL.
"""

import datetime as dt
import re
import sqlite3
from contextlib import closing
from pathlib import Path
from typing import Any, NamedTuple

import psycopg
import pytest

from tests.release.comparing import losses, lost_rows
from tests.release.installs import Install
from tests.release.observing import block_name
from tests.release.pinned import RELEASES, read_json, read_text
from tests.servers import Postgres

UPGRADES = [
    ("district", "restore"),
    ("district", "migrate"),
    ("two_defaults", "restore-over-new-tables"),  # as under Docker, where the web service has made the tables
    ("two_defaults", "migrate"),
]


class Upgrade(NamedTuple):
    released: dict[str, Any]
    current: dict[str, Any]
    new_backup: Path

    def losses(self, part: str) -> list[str]:
        return losses(self.released[part], self.current[part])


@pytest.fixture(scope="module")
def new_install(request, tmp_path_factory):
    if not request.config.getoption("--postgresql"):
        yield lambda: Install(tmp_path_factory.mktemp("install"))
        return
    with Postgres() as server:
        yield lambda: Install(tmp_path_factory.mktemp("install"), server.new_database())


def load_released_database(install, folder):
    if install.database_url:
        with psycopg.connect(install.database_url) as database:
            database.execute(read_text(folder / "postgresql.sql.gz"))
    else:
        with closing(sqlite3.connect(install.sqlite_file)) as database:
            database.executescript(read_text(folder / "sqlite.sql.gz"))


@pytest.fixture(scope="module")
def upgraded(new_install):
    """Gives the upgrade of a pinned district in one of the ways, and remembers it."""
    done = {}

    def upgrade(folder, way):
        if (folder, way) not in done:
            install, restore = new_install(), ["restore", folder / "backup.zip"]
            if way == "migrate":
                load_released_database(install, folder)
            ways = {"restore": [restore], "migrate": [["migrate"]], "restore-over-new-tables": [["migrate"], restore]}
            facts, new_backup = read_json(folder / "facts.json"), install.folder / "new.zip"
            current = install.call(
                "observing:upgrade_and_observe", commands=ways[way], facts=facts, new_backup=new_backup
            )
            done[folder, way] = Upgrade(read_json(folder / "answers.json.gz"), current, new_backup)
        return done[folder, way]

    return upgrade


def upgrades_of(*districts):
    return [
        pytest.param((release / district, way), id=f"{release.name}-{district}-{way}")
        for release in RELEASES
        for district, way in UPGRADES
        if district in districts
    ]


@pytest.fixture(params=upgrades_of("district", "two_defaults"))
def upgrade(request, upgraded):
    return upgraded(*request.param)


@pytest.fixture(params=upgrades_of("district"))
def upgrade_with_a_draft(request, upgraded):
    return upgraded(*request.param)


def test_no_stored_row_is_lost(upgrade):
    assert lost_rows(upgrade.released["rows"], upgrade.current["rows"]) == []


def test_the_api_gives_every_value_that_it_gave(upgrade):
    assert [loss for loss in upgrade.losses("api") if not _demotes_the_idle_default(upgrade, loss)] == []


def _demotes_the_idle_default(upgrade, loss):
    """Azul was marked default but not in force. It may lose the mark, and the water price that only a default has."""
    ids = [tariff["id"] for tariff in upgrade.released["api"]["tariffs/"] if tariff["name"] == "Azul"]
    return any(re.match(rf"/tariffs//{pk}/(is_default|bands/\d+/water_price) was", loss) for pk in ids)


def test_exports_and_original_files_are_as_they_were(upgrade):
    assert upgrade.losses("exports") == []


def test_a_day_is_outdated_only_if_its_inputs_changed(upgrade):
    assert upgrade.current["outdated"] == upgrade.released["outdated"]


def test_every_sector_keeps_its_prices_on_a_day_not_yet_planned(upgrade):
    assert upgrade.losses("prices") == []


def test_the_pages_of_old_days_open(upgrade):
    assert upgrade.current["pages"] == dict.fromkeys(upgrade.released["pages"], 200)


def test_old_passwords_work_with_their_roles(upgrade):
    assert upgrade.current["logins"] == upgrade.released["logins"]


def test_old_tokens_keep_their_rights(upgrade):
    assert upgrade.current["tokens"] == upgrade.released["tokens"]


def test_old_links_open_and_a_dead_one_stays_dead(upgrade):
    assert upgrade.current["links"] == upgrade.released["links"]


def test_old_orders_print_the_same_times(upgrade):
    """On paper and on the farmer's page. A note that comes after a sector's times may name other times."""
    released, current = upgrade.released["printed_times"], upgrade.current["printed_times"]
    missing = [
        f"{where}: {sector} had {times}"
        for where, sectors in released.items()
        for sector, times in sectors.items()
        if not _is_subsequence(times, current.get(where, {}).get(sector, []))
    ]
    assert missing == []


def _is_subsequence(wanted, found):
    remaining = iter(found)
    return all(time in remaining for time in wanted)


def test_calendars_keep_each_start_and_end(upgrade):
    released, current = upgrade.released["calendars"], upgrade.current["calendars"]
    assert [(link, block) for link in released for block in released[link] if block not in current[link]] == []


def test_calendars_tell_nobody_to_run_a_block_that_was_not_issued(upgrade):
    issued = {
        block_name(row["sector"], dt.datetime.fromisoformat(row["start"]), dt.datetime.fromisoformat(row["end"]))
        for route, rows in upgrade.released["api"].items()
        if route.startswith("intecperimetro/schedule/")
        for row in rows
    }
    assert {block for blocks in upgrade.current["calendars"].values() for block in blocks} - issued == set()


def test_the_draft_keeps_its_hours_and_pins(upgrade_with_a_draft):
    released, current = upgrade_with_a_draft.released["draft"], upgrade_with_a_draft.current["draft"]
    assert current["placements"] == released["placements"]


def test_the_draft_is_issued_as_the_release_would_have_issued_it(upgrade_with_a_draft):
    released, current = upgrade_with_a_draft.released["draft"], upgrade_with_a_draft.current["draft"]
    assert losses(released["issued"], current["issued"]) == []


@pytest.mark.parametrize("release", RELEASES, ids=lambda release: release.name)
def test_a_backup_made_after_the_upgrade_restores_every_row(release, upgraded, new_install):
    upgrade = upgraded(release / "district", "migrate")
    rows = new_install().call("observing:restore_and_read_rows", backup=upgrade.new_backup)
    assert rows == upgrade.current["rows"]
