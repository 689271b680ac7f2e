"""No container engine is needed: the compose file's commands and environment run as plain processes."""

import os
import re
import secrets
import shlex
import socket
import subprocess
import sys
from pathlib import Path

import pytest

from scheduling.runs.run_requests import MAX_SECONDS
from scheduling.runs.time_limits import PLANS_A_RUN
from tests import servers
from tests.processes.install import LATER, ROOT, SERVICES, UNTIL_PROVEN, Install
from tests.servers import Process, fetch, spare_port, wait_for

pytestmark = pytest.mark.processes

PUBLIC = "https://district.example"
THROUGH_THE_PROXY = {"Host": "district.example", "X-Forwarded-Proto": "https", "X-Forwarded-For": "192.0.2.7"}


class Compose(Install):
    """`places` turns what names a container's port, host or folder into the test's own."""

    def __init__(self, folder, dotenv, places):
        self.dotenv, self.places = dotenv, places
        super().__init__(folder, **{name: self.fill(text) for name, text in SERVICES["web"]["environment"].items()})
        path = os.pathsep.join([str(Path(sys.executable).parent), os.environ["PATH"]])
        self.environment |= {"PATH": path, "HOSTNAME": socket.gethostname(), "no_proxy": "127.0.0.1"}

    def fill(self, text):
        text = re.sub("|".join(map(re.escape, self.places)), lambda found: self.places[found[0]], text)
        return re.sub(r"\$\{(\w+):?[-?][^}]*\}", lambda found: self.dotenv.get(found[1], ""), text).replace("$$", "$")

    def up(self, name):
        assert SERVICES[name]["environment"] == SERVICES["web"]["environment"]
        command = shlex.split(self.fill(SERVICES[name]["command"]))
        return self.enter_context(Process(command, env=self.environment, cwd=ROOT))

    def is_healthy(self, name):
        kind, *words = map(self.fill, SERVICES[name]["healthcheck"]["test"])
        command = ["sh", "-c", *words] if kind == "CMD-SHELL" else words
        return subprocess.run(command, env=self.environment, cwd=ROOT, capture_output=True).returncode == 0


@pytest.fixture
def compose(tmp_path, postgres, redis):
    with servers.MailServer() as mail:
        dotenv = {
            "POSTGRES_PASSWORD": postgres.password,
            "IRRIGATION_URL": PUBLIC,
            "IRRIGATION_SECRET_KEY": secrets.token_urlsafe(50),
        }
        dotenv |= {"IRRIGATION_SMTP_URL": mail.url, "IRRIGATION_MAIL_FROM": "office@district.test"}
        places = {
            "postgres:5432/irrigation": postgres.new_database().split("@")[1],
            "redis:6379": f"127.0.0.1:{redis.port}",
            "/data": str(tmp_path / "data"),
            "0.0.0.0": "127.0.0.1",
            "8000": str(spare_port()),
        }
        with Compose(tmp_path / "data", dotenv, places) as made:
            made.mail, made.address = mail, f"http://127.0.0.1:{places['8000']}/"
            yield made


def test_the_compose_files_services_plan_a_day_behind_https(compose):
    assert not compose.is_healthy("web")
    compose.server = compose.up("web")
    compose.server.wait_to_say("Address: ")
    assert compose.is_healthy("web")
    assert not compose.is_healthy("beat")
    assert not (compose.folder / "secret-key").exists()  # that of .env is used

    link = compose.setup_link()
    assert link.startswith(PUBLIC + "/setup/")
    inside = link.replace(PUBLIC + "/", compose.address)
    assert fetch(inside)[0] == 301
    assert fetch(inside, THROUGH_THE_PROXY)[0] == 200
    assert fetch(inside, THROUGH_THE_PROXY | {"X-Forwarded-Proto": "https, https"})[0] == 200
    assert fetch(compose.address + "static/vendor/source-sans/SourceSansPro-Bold.ttf", THROUGH_THE_PROXY)[0] == 200

    compose.init_with_demand()
    compose.query("UPDATE district_farmer SET email = 'ana@district.test' WHERE name = 'Ana'")
    run = compose.api("runs/", {"date": str(LATER), "issue": True, "seconds": UNTIL_PROVEN}, THROUGH_THE_PROXY)
    assert run["state"] == "queued"  # the web process leaves it to a worker
    worker, _beat = compose.up("worker"), compose.up("beat")
    [message] = wait_for(lambda: compose.mail.received, "the farmer's message")

    assert "scheduling.tasks.execute_run" in worker.output()
    issued = compose.query("SELECT date, hours, cost FROM scheduling_schedule")
    assert [(date, hours, float(cost)) for date, hours, cost in issued] == [(LATER, 9, 170 + 0.4 * 51)]
    assert message["From"] == "office@district.test"
    assert PUBLIC + "/f/" in message.get_content()
    assert compose.is_healthy("worker")
    assert compose.is_healthy("beat")


def test_every_service_has_a_health_check_and_no_password_has_a_default():
    assert set(SERVICES) == {"web", "worker", "beat", "postgres", "redis"}
    assert all("healthcheck" in service for service in SERVICES.values())
    assert set(re.findall(r"\$\{\w*(?:PASSWORD|KEY)(:.)", (ROOT / "docker-compose.yml").read_text())) == {":?"}


def test_one_image_is_built_for_the_three_services():
    assert [name for name, service in SERVICES.items() if "build" in service] == ["web"]
    assert SERVICES["web"]["image"] == SERVICES["worker"]["image"] == SERVICES["beat"]["image"]


def test_backups_have_a_volume_that_the_images_user_owns():
    assert "backups:/backups" in SERVICES["web"]["volumes"]
    assert re.search(r"install -d -o irrigation .* /backups\b", (ROOT / "Dockerfile").read_text())


def test_a_runs_time_limits_are_in_order(install):
    code = (
        "from scheduling.tasks import app, execute_run as task;"
        "print(task.soft_time_limit, task.time_limit, app.conf.broker_transport_options['visibility_timeout'])"
    )
    printed = install.manage("shell", "--no-imports", "-c", code, REDIS_URL=f"redis://127.0.0.1:{spare_port()}/0")
    soft, hard, visibility = map(float, printed.split())
    assert PLANS_A_RUN * MAX_SECONDS < soft < hard < visibility


def test_the_deployment_check_is_clean_behind_https(install):
    said = install.manage("check", "--deploy", "--fail-level", "WARNING", IRRIGATION_URL=PUBLIC)
    assert said.strip() == "System check identified no issues (0 silenced)."


@pytest.mark.parametrize(
    ("name", "value", "named"),
    [
        ("IRRIGATION_URL", "district.example", "IRRIGATION_URL"),
        ("IRRIGATION_URL", PUBLIC + "/water", "IRRIGATION_URL"),
        ("IRRIGATION_PROXIES", "yes", "IRRIGATION_PROXIES"),
        ("IRRIGATION_SMTP_URL", "smtp://mail.example:port", "IRRIGATION_SMTP_URL"),
        ("IRRIGATION_SMTP_URL", "smtp://mail.example", "IRRIGATION_MAIL_FROM"),
        ("IRRIGATION_SMTP_URL", "smtp://office%40district.test:ma%E7a@mail.example", "UTF-8"),
        ("IRRIGATION_SMTP_URL", "smtp://office:12#34@mail.example", "%23"),
        ("DATABASE_URL", "mysql://db.example/district", "DATABASE_URL"),
    ],
)
def test_a_wrong_setting_is_named_without_a_traceback(install, name, value, named):
    done = install.run("check_clock", **{name: value})
    assert done.returncode == 1
    assert len(done.stderr.splitlines()) == 1
    assert named in done.stderr
