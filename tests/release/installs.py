"""Run a function of this folder inside an install: a checkout of the product, with a database of its own."""

import json
import os
import subprocess
import sys
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

TESTS = Path(__file__).parents[1]

# A checkout has a `tests` package of its own, so this folder is imported there as `release`.
CALL = """
import json, pathlib, pkgutil, sys
sys.path.append({tests!r})
result = pkgutil.resolve_name("release." + {function!r})(**json.loads({arguments!r}))
pathlib.Path({result_file!r}).write_text(json.dumps(result))
"""


@dataclass
class Install:
    folder: Path
    database_url: str = ""
    checkout: Path = TESTS.parent
    variables: dict[str, str] = field(default_factory=dict)

    def __post_init__(self) -> None:
        self.folder.mkdir(parents=True, exist_ok=True)

    @property
    def sqlite_file(self) -> Path:
        return self.folder / "district.sqlite3"

    def manage(self, *arguments: object) -> str:
        inherited = {name: value for name, value in os.environ.items() if not name.startswith("IRRIGATION_")}
        isolated = {"IRRIGATION_DATA_DIR": str(self.folder), "DATABASE_URL": self.database_url, "REDIS_URL": ""}
        finished = subprocess.run(
            [sys.executable, self.checkout / "manage.py", *map(str, arguments)],
            env=inherited | isolated | {"LANGUAGE": "en"} | self.variables,
            cwd=self.folder,
            capture_output=True,
            text=True,
        )
        assert finished.returncode == 0, finished.stderr
        return finished.stdout

    def call(self, function: str, **arguments: object) -> Any:
        """`function` is "module:name". Its result comes back as JSON values."""
        result_file = self.folder / "result.json"
        code = CALL.format(
            tests=str(TESTS),
            function=function,
            arguments=json.dumps(arguments, default=str),
            result_file=str(result_file),
        )
        self.manage("shell", "--no-imports", "--command", code)
        return json.loads(result_file.read_text())
