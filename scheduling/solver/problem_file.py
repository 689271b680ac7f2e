"""The problem file: JSON, plain or gzipped. docs/formats.md describes it."""

import difflib
import gzip
import json
import zlib
from collections import Counter
from dataclasses import MISSING, fields
from functools import cache
from itertools import starmap
from pathlib import Path
from typing import Any

from scheduling.solver.problem import MAX_SECTORS, MAX_SHOWN, Canal, Problem, ProblemError, Pump, Sector
from scheduling.solver.times import HOUR

MAX_BYTES = 64 * 2**20  # after unpacking
MAX_CONTAINERS = 3 * MAX_SECTORS  # a sector or a pump is an object and a list or so
GZIP_MAGIC = b"\x1f\x8b"
MISSPELLING_SIMILARITY = 0.75  # from which an unknown key is taken for a known one
SHORTAGE_KEYS = ("priority", "arrears")  # of a sector

_KEYS: dict[type, set[str]] = {
    kind: {field.name for field in fields(kind) if field.metadata.get("is_in_the_file", True)}
    for kind in (Problem, Sector, Canal, Pump)
}
_REQUIRED = {
    kind: [field.name for field in fields(kind) if field.default is MISSING and field.default_factory is MISSING]
    for kind in _KEYS
}


def read_problem(path: str | Path) -> Problem:
    """Read a `.json` or `.json.gz` file, whatever its name says."""
    return parse_problem(read_json(path))


def read_json(path: str | Path) -> object:
    """Read a problem or a plan."""
    content = _read_unpacked(Path(path))
    # Both limits are checked on the bytes, because parsed JSON takes up to forty times their size.
    if len(content) > MAX_BYTES:
        raise ProblemError(f"the file is over the limit of {MAX_BYTES >> 20} MiB unpacked and {MAX_SECTORS:,} sectors")
    if content.count(b"{") + content.count(b"[") > MAX_CONTAINERS:
        raise ProblemError(f"sectors: the file holds more than the limit of {MAX_SECTORS:,}")
    try:
        return json.loads(content, object_pairs_hook=_without_repeats)
    except ProblemError:
        raise
    except (ValueError, RecursionError) as error:
        raise ProblemError(f"the file is not JSON: {error}") from None


def parse_problem(data: object) -> Problem:
    """Make a Problem of decoded JSON."""
    values = _known_keys("", data, Problem)
    values["sectors"] = tuple(starmap(_sector, enumerate(_items("sectors", values["sectors"], Sector))))
    values["pumps"] = tuple(_pump(item) for item in _items("pumps", values.get("pumps") or [], Pump))
    if "window_minutes" in values:
        values["window_minutes"] = as_whole(values["window_minutes"])
    values["canals"] = tuple(Canal(**item) for item in _items("canals", values.get("canals") or [], Canal))
    for name in ("tariffs", "weights"):
        if values.get(name) is None:
            values[name] = {}
    if values.get("tariff_choices") is None:
        values["tariff_choices"] = ()
    return Problem(**values)


def dump_problem(problem: Problem) -> dict[str, Any]:
    """The problem as JSON values, with the optional keys only where they say something."""
    data: dict[str, Any] = {
        name: list(getattr(problem, name)) for name in ("energy_price", "water_price", "flow_limit")
    }
    if problem.volume_limit is not None:
        data["volume_limit"] = problem.volume_limit
    if problem.tariffs:
        data["tariffs"] = {name: list(prices) for name, prices in problem.tariffs.items()}
    if problem.tariff_choices:
        data["tariff_choices"] = list(problem.tariff_choices)
    if problem.weights:
        data["weights"] = dict(problem.weights)
    if problem.canals:
        data["canals"] = [
            {"id": canal.id, "parent": canal.parent, "flow_limit": list(canal.flow_limit)} for canal in problem.canals
        ]
    if problem.window_minutes != HOUR:
        data["window_minutes"] = problem.window_minutes
    if problem.pumps:
        data["pumps"] = [_dump_pump(pump) for pump in problem.pumps]
    names = [field.name for field in fields(Sector)]
    data["sectors"] = [_dump_sector(sector, names) for sector in problem.sectors]
    return data


def _dump_sector(sector: Sector, names: list[str]) -> dict[str, Any]:
    values = {name: value for name in names if (value := getattr(sector, name)) is not None}
    if sector.allowed is not None:
        values["allowed"] = list(sector.allowed)
    if sector.minutes is not None:
        del values["hours"]
    for name in SHORTAGE_KEYS:
        if not values[name]:
            del values[name]
    return values


def _dump_pump(pump: Pump) -> dict[str, Any]:
    values = {field.name: getattr(pump, field.name) for field in fields(Pump)}
    return {name: list(value) if name.startswith("quiet") else value for name, value in values.items() if value}


def _read_unpacked(path: Path) -> bytes:
    """Return the file's content, up to one byte over the limit."""
    try:
        with path.open("rb") as file:
            if file.peek(len(GZIP_MAGIC)).startswith(GZIP_MAGIC):
                return gzip.GzipFile(fileobj=file).read(MAX_BYTES + 1)
            return file.read(MAX_BYTES + 1)
    except (OSError, EOFError, zlib.error) as error:
        raise ProblemError(f"the file cannot be read: {getattr(error, 'strerror', None) or error}") from None


def _without_repeats(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    values = dict(pairs)
    if len(values) < len(pairs):
        key = Counter(key for key, _ in pairs).most_common(1)[0][0]
        raise ProblemError(f"{key[:MAX_SHOWN]}: is given twice in one object")
    return values


def _items(name: str, items: object, kind: type) -> list[dict[str, Any]]:
    if not isinstance(items, list):
        raise ProblemError(f"{name}: must be a list")
    if len(items) > MAX_SECTORS:
        raise ProblemError(f"{name}: {len(items):,} are more than the limit of {MAX_SECTORS:,}")
    return [_known_keys(f"{name}[{index}].", item, kind) for index, item in enumerate(items)]


def _known_keys(prefix: str, data: object, kind: type) -> dict[str, Any]:
    """Drop keys that are someone's notes, but refuse what looks like a misspelt rule: it would not be obeyed."""
    if not isinstance(data, dict):
        raise ProblemError(f"{prefix[:-1] or 'the problem'}: must be a JSON object")
    for key in _REQUIRED[kind]:
        if key not in data:
            raise ProblemError(f"{prefix}{key}: is missing")
    unknown = data.keys() - _KEYS[kind]
    for key in unknown:
        meant = _near_key(key[:MAX_SHOWN], kind)
        if meant and meant not in data:
            raise ProblemError(f"{prefix}{key[:MAX_SHOWN]}: unknown key; did you mean {meant}?")
    return {key: data[key] for key in data.keys() - unknown} if unknown else dict(data)


@cache
def _near_key(key: str, kind: type) -> str | None:
    matches = difflib.get_close_matches(key.strip().lower(), _KEYS[kind], n=1, cutoff=MISSPELLING_SIMILARITY)
    return matches[0] if matches else None


def _pump(values: dict[str, Any]) -> Pump:
    for key, value in values.items():
        values[key] = [as_whole(minute) for minute in value] if isinstance(value, list) else as_whole(value)
    return Pump(**{key: value for key, value in values.items() if value is not None or key == "id"})


def _sector(index: int, values: dict[str, Any]) -> Sector:
    if "hours" not in values and values.get("minutes") is None:
        raise ProblemError(f"sectors[{index}].hours: is missing")
    for key in ("hours", "minutes", "max_blocks"):
        if key in values:
            values[key] = as_whole(values[key])
    if isinstance(values.get("allowed"), list):
        values["allowed"] = [as_whole(window) for window in values["allowed"]]
    for key in SHORTAGE_KEYS:
        if values.get(key) is None:
            values.pop(key, None)
    return Sector(**values)


def as_whole(value: object) -> object:
    """JSON has one kind of number: 2.0 is 2."""
    return int(value) if isinstance(value, float) and value.is_integer() else value
