"""Real servers for the tests: each on a spare loopback port, and ended by its own process id."""

import asyncio
import email
import email.policy
import os
import secrets
import shutil
import signal
import socket
import subprocess
import tempfile
import time
from contextlib import closing, contextmanager, suppress
from http.client import HTTPConnection
from pathlib import Path
from urllib.parse import urlsplit

import psycopg
import pytest
import redis
from aiosmtpd.controller import Controller


def missing(reason):
    """Skip the test, except in CI, where everything must be there."""
    (pytest.fail if os.environ.get("CI") else pytest.skip)(reason)


def spare_port():
    with socket.create_server(("127.0.0.1", 0)) as listener:
        return listener.getsockname()[1]


def wait_for(condition, what, seconds=120, errors=()):
    """The limit only ends a test that hangs; nothing is timed."""
    deadline = time.monotonic() + seconds
    while time.monotonic() < deadline:
        with suppress(*errors):
            if found := condition():
                return found
        time.sleep(0.1)
    raise AssertionError(f"gave up waiting for {what}")


def query(url, sql):
    with psycopg.connect(url, autocommit=True) as connection:
        cursor = connection.execute(sql)
        return cursor.fetchall() if cursor.description else []


def fetch(url, headers=None, body=None):
    """The status and the body. It uses no proxy and follows no redirect."""
    parts = urlsplit(url)
    with closing(HTTPConnection(parts.netloc, timeout=120)) as connection:
        connection.request("GET" if body is None else "POST", parts.path, body, headers or {})
        response = connection.getresponse()
        return response.status, response.read()


class Process:
    """A command in a process group of its own, with its output kept."""

    def __init__(self, command, **options):
        self.log = Path(tempfile.mkstemp(prefix="irrigation-process-")[1])
        with self.log.open("wb") as log:
            streams = {"stdin": subprocess.DEVNULL, "stdout": log, "stderr": log}
            self.popen = subprocess.Popen(list(map(str, command)), start_new_session=True, **streams, **options)

    def output(self):
        return self.log.read_text(errors="replace")

    def wait_to_say(self, text, seconds=120):
        wait_for(lambda: text in self.output() or self.popen.poll() is not None, repr(text), seconds)
        assert text in self.output(), self.output()

    def signal(self, number):
        with suppress(ProcessLookupError):
            os.killpg(self.popen.pid, number)

    def kill(self):
        self.signal(signal.SIGKILL)
        self.popen.wait()

    def __enter__(self):
        return self

    def __exit__(self, *error):
        if self.log.exists():
            self.kill()
            print(self.output()[-4000:])  # pytest shows it when the test fails
            self.log.unlink()


class Redis:
    def __init__(self):
        if not shutil.which("redis-server"):
            missing("redis-server is not installed")
        self.port = spare_port()
        self.url = f"redis://127.0.0.1:{self.port}/0"
        self.client = redis.Redis.from_url(self.url)

    def start(self):
        self.process = Process(["redis-server", "--bind", "127.0.0.1", "--port", self.port, "--save", ""])
        self.process.wait_to_say("Ready to accept connections")

    def stop(self):
        self.process.__exit__()

    def __enter__(self):
        self.start()
        return self

    def __exit__(self, *error):
        self.stop()


class MailServer:
    """`answers` takes the place of its own to MAIL, RCPT, DATA or one recipient. `options` are aiosmtpd's."""

    HANG_UP = "hang up"

    def __init__(self, **options):
        self.port, self.received, self.refused = spare_port(), [], set()
        self.url, self.options = f"smtp://127.0.0.1:{self.port}", options
        self.answers, self.senders, self.is_holding, self.delay_seconds = {}, [], False, 0

    @contextmanager
    def holding_its_answers(self):
        """It keeps each message, and does not say so."""
        self.is_holding = True
        try:
            yield
        finally:
            self.is_holding = False

    async def handle_MAIL(self, server, session, envelope, address, options):
        self.senders.append(address)
        envelope.mail_from = address
        return self.answers.get("MAIL", "250 OK")

    async def handle_RCPT(self, server, session, envelope, address, options):
        if address in self.refused:
            return "550 No such mailbox"
        if address in self.answers:
            return self.answers[address]
        envelope.rcpt_tos.append(address)
        return self.answers.get("RCPT", "250 OK")

    async def handle_DATA(self, server, session, envelope):
        answer = self.answers.get("DATA")
        if answer not in (None, self.HANG_UP):
            return answer
        self.received.append(email.message_from_bytes(envelope.content, policy=email.policy.default))
        if answer == self.HANG_UP:
            server.transport.abort()
        await asyncio.sleep(self.delay_seconds)
        while self.is_holding:
            await asyncio.sleep(0.02)
        return "250 OK"

    def start(self):
        self.controller = Controller(
            self, hostname="127.0.0.1", port=self.port, server_hostname="localhost", **self.options
        )
        self.controller.start()

    def stop(self):
        self.controller.stop()

    def __enter__(self):
        self.start()
        return self

    def __exit__(self, *error):
        self.stop()


@contextmanager
def down(server):
    server.stop()
    try:
        yield
    finally:
        server.start()


class Postgres:
    def __init__(self):
        found = shutil.which("initdb") or max(Path("/usr/lib/postgresql").glob("*/bin/initdb"), default=None)
        if not found:
            missing("PostgreSQL is not installed")
        self.programs = Path(found).resolve().parent
        self.folder = Path(tempfile.mkdtemp(prefix="irrigation-postgres-"))
        self.owner = {"user": "nobody"} if os.geteuid() == 0 else {}  # it refuses to run as root
        self.port, self.password = spare_port(), secrets.token_hex(12)
        self.url = f"postgres://irrigation:{self.password}@127.0.0.1:{self.port}/postgres"

    def start(self):
        options = ["-h", "127.0.0.1", "-p", self.port, "-k", "", "-c", "fsync=off", "-c", "jit=off"]
        command = [self.programs / "postgres", "-D", self.folder / "data", *options]
        self.process = Process(command, cwd=self.folder, **self.owner)
        wait_for(lambda: self.query("SELECT 1"), "PostgreSQL", errors=[psycopg.OperationalError])

    def stop(self):
        self.process.popen.send_signal(signal.SIGQUIT)  # at once, as in a crash, but it takes its children along
        self.process.popen.wait()
        self.process.__exit__()

    def query(self, sql):
        return query(self.url, sql)

    def new_database(self):
        name = "d" + secrets.token_hex(6)
        self.query(f"CREATE DATABASE {name}")
        return self.url.removesuffix("postgres") + name

    def __enter__(self):
        (self.folder / "password").write_text(self.password)
        if self.owner:
            shutil.chown(self.folder, "nobody")
        options = ["-U", "irrigation", "--pwfile=password", "-A", "md5", "-E", "UTF8", "--no-locale", "-N"]
        command = [self.programs / "initdb", "-D", "data", *options]
        subprocess.run(command, cwd=self.folder, check=True, capture_output=True, **self.owner)
        self.start()
        return self

    def __exit__(self, *error):
        self.stop()
        shutil.rmtree(self.folder)
