"""The product as a user has it: commands and servers in processes of their own."""

import datetime as dt
import json
import os
import re
import secrets
import shlex
import sqlite3
import subprocess
import sys
from contextlib import ExitStack, closing
from functools import cache, cached_property
from pathlib import Path
from tempfile import TemporaryDirectory

import yaml

from tests.factories import SHEET
from tests.servers import Process, fetch, query, wait_for

ROOT = Path(__file__).parents[2]
LATER = dt.datetime.now(dt.UTC).date() + dt.timedelta(days=5)  # neither begun nor due at night
UNTIL_PROVEN = 300  # seconds, for a day so small that its solve ends with the proof
SERVICES = yaml.safe_load((ROOT / "docker-compose.yml").read_text())["services"]


class Install(ExitStack):
    def __init__(self, folder, **environment):
        super().__init__()
        self.folder, self.password = folder, secrets.token_urlsafe(12)
        self.elsewhere = folder.with_name("elsewhere")
        inherited = {name: value for name, value in os.environ.items() if name != "DJANGO_SETTINGS_MODULE"}
        self.environment = inherited | {"IRRIGATION_DATA_DIR": str(folder)} | environment

    def run(self, *arguments, **environment):
        command = [sys.executable, ROOT / "manage.py", *map(str, arguments)]
        return subprocess.run(command, env=self.environment | environment, capture_output=True, text=True)

    def manage(self, *arguments, **environment):
        done = self.run(*arguments, **environment)
        assert done.returncode == 0, done.stderr
        return done.stdout

    def export(self, kind, date=LATER):
        return json.loads(self.manage("export_data", kind, "--date", date))

    def start(self, *arguments):
        """From an empty folder, so that a file that is written outside the data folder shows."""
        self.elsewhere.mkdir(exist_ok=True)
        environment = self.environment | {"PYTHONPATH": str(ROOT)}
        return self.enter_context(Process([sys.executable, *arguments], env=environment, cwd=self.elsewhere))

    def start_service(self, name):
        """The command that docker-compose.yml gives the worker or beat."""
        return self.start("-m", *shlex.split(SERVICES[name]["command"]))

    def serve(self, command="serve", *arguments):
        self.server = self.start(ROOT / "manage.py", command, "--port", 0, *arguments)
        self.server.wait_to_say("Password: " if command == "demo" else "Address: ")
        self.address = re.search(r"Address: (\S+)", self.server.output())[1]
        return self.address

    def query(self, sql):
        """On either kind of database."""
        if url := self.environment.get("DATABASE_URL"):
            return query(url, sql)
        with closing(sqlite3.connect(self.folder / "district.sqlite3", timeout=60, isolation_level=None)) as database:
            return database.execute(sql).fetchall()

    def api(self, path, body=None, headers=()):
        """As an operator's program. With a body, it is a POST."""
        headers = {"Authorization": f"Token {self.token}", "Content-Type": "application/json"} | dict(headers)
        status, answer = fetch(f"{self.address}api/v1/{path}", headers, None if body is None else json.dumps(body))
        assert status < 300, answer
        return json.loads(answer)

    @cached_property
    def token(self):
        return self.manage("create_token", "tests", "--role", "operator").strip()

    def setup_link(self):
        """Which `serve` prints while there is no user."""
        return re.search(r"http\S+/setup/\S+", self.server.output())[0]

    def init_district(self, flow_limit, *options):
        """On SQLite it starts from a copy of tables that were migrated once, which saves seconds."""
        database = self.folder / "district.sqlite3"
        if not self.environment.get("DATABASE_URL") and not database.exists():
            self.folder.mkdir(exist_ok=True)
            database.write_bytes(_migrated_sqlite())
        self.manage("init_district", "--name", "Jaíba", "--flow-limit", flow_limit, *options)

    def init_with_demand(self, sheet=SHEET, date=LATER, flow_limit=50):
        self.init_district(flow_limit)
        self.load(sheet, date)

    def init_at_night(self, flow_limit=50):
        """In a time zone where it is now between 02:00 and 03:00. Gives the date that the night is to plan."""
        now = dt.datetime.now(dt.UTC)
        offset = (2 - now.hour + 11) % 24 - 11
        zone = f"Etc/GMT{-offset:+}"
        self.init_district(flow_limit, "--time-zone", zone)
        return (now + dt.timedelta(hours=offset)).date()

    def wait_for_plan(self, date=LATER):
        wait_for(lambda: self.query(f"SELECT 1 FROM scheduling_schedule WHERE date = '{date}'"), "the schedule")
        return self.export("plan", date)

    def load(self, sheet, date=LATER):
        (self.folder / "sheet.csv").write_text(sheet, encoding="utf-8")
        self.manage("import_data", "demand", self.folder / "sheet.csv", "--date", date)

    def add_user(self, name="maria"):
        options = ["--noinput", "--username", name, "--email", ""]
        self.manage("createsuperuser", *options, DJANGO_SUPERUSER_PASSWORD=self.password)


@cache
def _migrated_sqlite():
    with TemporaryDirectory() as folder, Install(Path(folder)) as install:
        install.manage("migrate")
        return (install.folder / "district.sqlite3").read_bytes()


def log_in(page, address, name, password):
    page.goto(address)
    page.get_by_label("Usuário").fill(name)
    page.get_by_label("Senha").fill(password)
    page.get_by_role("button", name="Entrar").click()
