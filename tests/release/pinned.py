"""The fixtures of each release, which are the folders v1, v2 and so on."""

import gzip
import json
from pathlib import Path
from typing import Any

RELEASES = sorted(Path(__file__).parent.glob("v[0-9]*"))


def read_text(path: Path) -> str:
    content = path.read_bytes()
    return (gzip.decompress(content) if path.suffix == ".gz" else content).decode()


def read_json(path: Path) -> Any:
    return json.loads(read_text(path))
