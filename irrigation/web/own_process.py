"""Do a long piece of a request in another process. In a thread it would hold the GIL, and so hold up every page."""

import gc
import os
import pickle
import subprocess
import sys
from collections.abc import Callable
from typing import Any, NamedTuple

import django
from django.conf import settings
from django.db import connection
from django.urls import get_script_prefix, set_script_prefix
from django.utils import timezone, translation

from irrigation.refusal import RefusalError

OBJECTS_A_COLLECTION = 100_000  # with Python's 700, a sixth of the time goes on looking for garbage


class _Surroundings(NamedTuple):
    database: dict[str, Any]
    language: str
    time_zone: str
    script_prefix: str


def in_own_process(make_file: Callable[[], bytes]) -> bytes:
    """`make_file` can be pickled, and reads the database. Starting the process takes about half a second."""
    if not _others_see_our_rows():
        return make_file()
    surroundings = _Surroundings(
        connection.settings_dict, translation.get_language(), timezone.get_current_timezone_name(), get_script_prefix()
    )
    process = subprocess.run(
        [sys.executable, "-P", "-m", __name__],
        input=pickle.dumps(tuple(surroundings)) + pickle.dumps(make_file),
        stdout=subprocess.PIPE,
        env=os.environ | {"PYTHONPATH": os.pathsep.join(sys.path), "OPENBLAS_NUM_THREADS": "1"},
        check=True,
    )
    content, refusal = pickle.loads(process.stdout)
    if refusal is not None:
        raise RefusalError(refusal)
    return bytes(content)


def _others_see_our_rows() -> bool:
    is_in_memory = connection.vendor == "sqlite" and connection.is_in_memory_db()  # type: ignore[attr-defined]
    return not (connection.in_atomic_block or is_in_memory)


def _main() -> None:
    gc.set_threshold(OBJECTS_A_COLLECTION)
    surroundings = _Surroundings(*pickle.load(sys.stdin.buffer))
    settings.DATABASES["default"] = surroundings.database
    django.setup()
    translation.activate(surroundings.language)
    timezone.activate(surroundings.time_zone)
    set_script_prefix(surroundings.script_prefix)
    make_file = pickle.load(sys.stdin.buffer)  # only now, since it imports models
    try:
        pickle.dump((make_file(), None), sys.stdout.buffer)
    except RefusalError as refusal:
        pickle.dump((b"", str(refusal)), sys.stdout.buffer)


if __name__ == "__main__":
    _main()
