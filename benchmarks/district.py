"""A scratch install and its server, for the benchmarks of the whole product."""

import datetime as dt
import http.client
import json
import os
import re
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any, NamedTuple

from benchmarks.measuring import ROOT

POLL_SECONDS = 0.3  # between two looks at a run


@contextmanager
def scratch_folder() -> Iterator[Path]:
    """Every command that is started inside uses it as its data folder."""
    with tempfile.TemporaryDirectory(prefix="irrigation-benchmark-") as folder:
        for name in ("DATABASE_URL", "REDIS_URL"):
            os.environ.pop(name, None)
        os.environ.update(IRRIGATION_DATA_DIR=folder, DJANGO_SETTINGS_MODULE="irrigation.settings", LANGUAGE="en")
        yield Path(folder)


def unplanned_date() -> dt.date:
    """A date that no night will plan while a benchmark runs."""
    return dt.datetime.now(dt.UTC).date() + dt.timedelta(days=5)


class Reply(NamedTuple):
    content: bytes
    seconds: float

    def json(self) -> Any:
        return json.loads(self.content)


def api_headers(token: str, content_type: str = "application/json") -> dict[str, str]:
    return {"Authorization": f"Token {token}", "Content-Type": content_type}


class Server:
    def __init__(self, process: "subprocess.Popen[str]") -> None:
        assert process.stdout
        self.process = process
        addresses = (re.match(r"Address: .*:(\d+)/", line) for line in process.stdout)
        self.port = next(int(address[1]) for address in addresses if address)

    def request(self, path: str, headers: dict[str, str] | None = None, body: bytes | None = None) -> Reply:
        """GET the path, or POST the body to it."""
        started = time.monotonic()
        connection = http.client.HTTPConnection("127.0.0.1", self.port, timeout=900)
        connection.request("GET" if body is None else "POST", path, body, headers or {})
        response = connection.getresponse()
        content = response.read()
        connection.close()
        if response.status >= 400 or (response.status >= 300 and body is None):  # a form is answered by a redirect
            raise RuntimeError(f"{path}: {response.status} {content[:300]!r}")
        return Reply(content, time.monotonic() - started)

    def start_run(self, token: str, **fields: object) -> int:
        reply = self.request("/api/v1/runs/", api_headers(token), json.dumps(fields).encode())
        return int(reply.json()["id"])

    def read_run(self, token: str, run_id: int) -> dict[str, Any]:
        return dict(self.request(f"/api/v1/runs/{run_id}/", api_headers(token)).json())

    def peak_megabytes(self) -> float:
        status = Path(f"/proc/{self.process.pid}/status").read_text()
        return int(status.split("VmHWM:")[1].split()[0]) / 1024


@contextmanager
def running_server(checkout: Path = ROOT) -> Iterator[Server]:
    command = [sys.executable, "manage.py", "serve", "--port", "0"]
    with subprocess.Popen(command, cwd=checkout, stdout=subprocess.PIPE, text=True) as process:
        try:
            yield Server(process)
        finally:
            process.terminate()
