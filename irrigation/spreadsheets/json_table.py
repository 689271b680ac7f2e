"""A JSON list of objects to rows."""

import json
from itertools import chain

from irrigation.spreadsheets.cells import Row, as_cell, refuse_if_too_many
from irrigation.spreadsheets.messages import Message, TableError, gettext_noop


def json_rows(text: str) -> list[Row]:
    """Return a row for each object. The keys are the header, as row 0, so a row's number is its place in the list."""
    objects = _parse_objects(text)
    keys = list(dict.fromkeys(chain.from_iterable(objects)))
    refuse_if_too_many(rows=len(objects), columns=len(keys), cells=len(objects) * len(keys))

    rows = [Row(0, list(map(as_cell, keys)))]
    for number, values in enumerate(objects, 1):
        if any(isinstance(value, (list, dict)) for value in values.values()):
            raise TableError(Message(gettext_noop("A value in a JSON row must be a text, a number or null.")))
        rows.append(Row(number, [as_cell(values.get(key)) for key in keys]))
    return [row for row in rows if any(row.cells)]


def _parse_objects(text: str) -> list[dict[str, object]]:
    refuse_if_too_many(rows=text.count("{") + text.count("[") - 1, cells=text.count(","))  # before they are built
    try:
        items = json.loads(text)
    except (ValueError, RecursionError) as error:
        raise TableError(Message(gettext_noop("The JSON cannot be read: %(error)s."), error=error)) from None
    if not isinstance(items, list) or not all(isinstance(item, dict) for item in items):
        raise TableError(Message(gettext_noop("The JSON must be a list of objects, one for each row.")))
    return items
