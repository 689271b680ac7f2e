"""Compare what a release gave with what is given now. Additions are allowed; losses and changes are not."""

import math
from collections import Counter
from collections.abc import Iterator
from typing import Any

# Worked out from other data, so a migration may rewrite or drop them.
DERIVED_TABLES = ("agronomy.BalanceDay", "scheduling.Pulse", "access.Strike")
DERIVED_COLUMNS = (
    *("key", "search_text", "signature", "inputs", "full_discount", "names_farmers"),
    "district.DayDemand.digest",
)
# These may be stored in another way. The API's answers hold all of their values.
RESHAPED_TABLES = ("district.Tariff", "district.TariffBand")
RESHAPED_COLUMNS = ("district.Property.tariff",)


def losses(released: Any, current: Any, place: str = "") -> list[str]:
    """Objects may gain keys, and lists of records with ids may gain records. Other lists keep their length."""
    if isinstance(released, list) and isinstance(current, list):
        if released and _have_ids(released) and _have_ids(current):
            return losses(_by_id(released), _by_id(current), place)
        if len(released) == len(current) or (_is_a_cause(place) and len(released) < len(current)):
            return losses(dict(enumerate(released)), dict(enumerate(current)), place)
    if isinstance(released, dict) and isinstance(current, dict):
        found = [f"{place}/{key} is gone" for key in released if key not in current]
        for key in released.keys() & current.keys():
            found += losses(released[key], current[key], f"{place}/{key}")
        return sorted(found)
    if isinstance(released, float) and isinstance(current, float) and math.isclose(released, current):
        return []
    return [] if released == current else [f"{place} was {released!r} and is {current!r}"]


def _have_ids(records: list[Any]) -> bool:
    return all(isinstance(record, dict) and "id" in record for record in records)


def _by_id(records: list[Any]) -> dict[Any, Any]:
    return {record["id"]: record for record in records}


def _is_a_cause(place: str) -> bool:
    """The API gives a cause as a list whose positions are its fields, so it gains a field at its end."""
    return place.split("/")[-2:-1] == ["causes"]


def new_requirements(released: dict[str, Any], current: dict[str, Any]) -> list[str]:
    """The flags or parameters that a caller must give now, and did not have to."""
    return [name for name in current if name not in released and "is_optional" not in current[name]]


def lost_rows(released: dict[str, Any], current: dict[str, Any]) -> list[str]:
    """Rows whose values no one row holds now. Tables and columns may be renamed, and lists may become objects."""
    candidates = [Counter(_values(row)) for rows in current.values() for row in rows]
    lost = []
    for table, rows in released.items():
        if table in DERIVED_TABLES + RESHAPED_TABLES:
            continue
        for row in rows:
            values = Counter(_values([value for column, value in row.items() if _is_kept(table, column)]))
            if not any(values.keys() <= candidate.keys() and values <= candidate for candidate in candidates):
                lost.append(f"{table}: {row}")
    return lost


def _is_kept(table: str, column: str) -> bool:
    return {column, f"{table}.{column}"}.isdisjoint(DERIVED_COLUMNS + RESHAPED_COLUMNS)


def _values(value: Any) -> Iterator[str]:
    if isinstance(value, (dict, list)):
        for part in value.values() if isinstance(value, dict) else value:
            yield from _values(part)
    elif value not in (None, ""):
        yield repr(value)
