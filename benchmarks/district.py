"""A scratch install and its server, for the benchmarks of the whole product."""

import datetime as dt
import http.client
import os
import re
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from benchmarks.measuring import ROOT


@contextmanager
def scratch_folder() -> Iterator[Path]:
    """Every command that is started inside uses it as its data folder."""
    with tempfile.TemporaryDirectory(prefix="irrigation-benchmark-") as folder:
        for name in ("DATABASE_URL", "REDIS_URL"):
            os.environ.pop(name, None)
        os.environ.update(IRRIGATION_DATA_DIR=folder, DJANGO_SETTINGS_MODULE="irrigation.settings", LANGUAGE="en")
        yield Path(folder)


def later() -> dt.date:
    """A date that no night will plan while a benchmark runs."""
    return dt.datetime.now(dt.UTC).date() + dt.timedelta(days=5)


class Server:
    def __init__(self, process: "subprocess.Popen[str]") -> None:
        assert process.stdout
        self.process = process
        self.port = next(int(found[1]) for line in process.stdout if (found := re.match(r"Address: .*:(\d+)/", line)))

    def ask(self, path: str, body: bytes | None = None, /, **headers: str) -> tuple[bytes, float]:
        """The answer, and the seconds that it took."""
        started, connection = time.monotonic(), http.client.HTTPConnection("127.0.0.1", self.port, timeout=900)
        connection.request(
            "GET" if body is None else "POST", path, body, {k.replace("_", "-"): v for k, v in headers.items()}
        )
        response = connection.getresponse()
        content = response.read()
        connection.close()
        if response.status >= 300:
            raise RuntimeError(f"{path}: {response.status} {content[:300]!r}")
        return content, time.monotonic() - started

    def peak_megabytes(self) -> float:
        status = Path(f"/proc/{self.process.pid}/status").read_text()
        return int(status.split("VmHWM:")[1].split()[0]) / 1024


@contextmanager
def serving() -> Iterator[Server]:
    command = [sys.executable, "manage.py", "serve", "--port", "0"]
    with subprocess.Popen(command, cwd=ROOT, stdout=subprocess.PIPE, text=True) as process:
        try:
            yield Server(process)
        finally:
            process.terminate()
