"""Make a release's fixtures with that release's own code. See README.md in this folder."""

import argparse
import gzip
import json
import re
import sqlite3
import subprocess
import tempfile
from contextlib import closing
from pathlib import Path
from typing import Any

from tests.release.districts import REFUSED_ADDRESS
from tests.release.installs import Install
from tests.servers import MailServer, Postgres

DISTRICTS = ("district", "two_defaults")
# For each setting, a value to give it and what `diffsettings` then shows. Nothing connects to these addresses.
SETTINGS = {
    "IRRIGATION_DATA_DIR": {"value": "pinned-folder", "shown": "/pinned-folder"},
    "DATABASE_URL": {"value": "postgres://user:word@127.0.0.1:1/pinned_database", "shown": "'pinned_database'"},
    "REDIS_URL": {"value": "redis://127.0.0.1:1/7", "shown": "redis://127.0.0.1:1/7"},
    "IRRIGATION_URL": {"value": "https://pinned.test", "shown": "'https://pinned.test'"},
    "IRRIGATION_PROXIES": {"value": "73", "shown": " = 73"},
    "IRRIGATION_HOSTS": {"value": "one.test,two.test", "shown": "'two.test'"},
    "IRRIGATION_SMTP_URL": {"value": "smtp+tls://pinned%40user:word@127.0.0.1:1", "shown": "'pinned@user'"},
    "IRRIGATION_MAIL_FROM": {"value": "sender@pinned.test", "shown": "'sender@pinned.test'"},
    "IRRIGATION_SECRET_KEY": {"value": "pinned-key", "shown": "SECRET_KEY = 'pinned-key'"},
    "IRRIGATION_DEBUG": {"value": "1", "shown": "DEBUG = True"},
}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("checkout", type=Path, help="of the release")
    parser.add_argument("folder", type=Path, help="a new one, such as tests/release/v2")
    arguments = parser.parse_args()
    checkout, folder = arguments.checkout.resolve(), arguments.folder.resolve()
    documented = set(re.findall(r"^\| `([A-Z_]+)` \|", (checkout / "docs/running.md").read_text(), re.MULTILINE))
    if documented != SETTINGS.keys():
        parser.error(f"SETTINGS and docs/running.md differ in {sorted(documented ^ SETTINGS.keys())}")
    if folder.exists():
        parser.error(f"{folder} exists already, and a release's fixtures are never made again")
    with tempfile.TemporaryDirectory() as scratch, MailServer() as mail, Postgres() as postgres:
        mail.refused.add(REFUSED_ADDRESS)
        variables = {"IRRIGATION_SMTP_URL": mail.url, "IRRIGATION_MAIL_FROM": "office@district.test"}
        installs = {name: Install(Path(scratch, name), "", checkout, variables) for name in DISTRICTS}
        for name, install in installs.items():
            pin_district(name, install, postgres, folder / name)
        pin_surface(installs["district"], folder)


def pin_district(name: str, install: Install, postgres: Postgres, folder: Path) -> None:
    folder.mkdir(parents=True)
    facts = install.call(f"districts:{name}")
    write_json(folder / "facts.json", facts)
    with closing(sqlite3.connect(install.sqlite_file)) as database:
        write_packed(folder / "sqlite.sql.gz", "\n".join(database.iterdump()))
    backup = folder / "backup.zip"
    answers = install.call("observing:upgrade_and_observe", commands=[], facts=facts, new_backup=backup)
    write_packed(folder / "answers.json.gz", json.dumps(answers, indent=1, ensure_ascii=False))
    moved = Install(install.folder / "moved", postgres.new_database(), install.checkout)
    moved.manage("restore", backup)
    command = [postgres.programs / "pg_dump", "--inserts", "--no-owner", "--no-privileges", moved.database_url]
    dump = subprocess.check_output(command, text=True)
    write_packed(folder / "postgresql.sql.gz", re.sub(r"^\\(un)?restrict .*", "", dump, flags=re.MULTILINE))


def pin_surface(install: Install, folder: Path) -> None:
    facts = json.loads((folder / "district/facts.json").read_text(encoding="utf-8"))
    surface = install.call("surface:describe", token=facts["tokens"]["viewer"])
    write_packed(folder / "openapi.json.gz", json.dumps(surface.pop("openapi"), indent=1, ensure_ascii=False))
    write_json(folder / "surface.json", surface | {"settings": SETTINGS})
    for kind in "problem", "plan":
        (folder / f"{kind}.json").write_text(install.manage("export_data", kind, "--date", facts["days_to_come"][0]))


def write_json(path: Path, value: Any) -> None:
    path.write_text(json.dumps(value, indent=1, ensure_ascii=False) + "\n", encoding="utf-8")


def write_packed(path: Path, text: str) -> None:
    path.write_bytes(gzip.compress(text.encode(), mtime=0))


if __name__ == "__main__":
    main()
