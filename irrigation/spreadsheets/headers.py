"""Find a sheet's header, and which column holds what."""

import re
import unicodedata
from collections.abc import Collection, Iterator, Mapping, Sequence
from dataclasses import dataclass
from decimal import Decimal
from functools import lru_cache

from irrigation.spreadsheets.cells import HEADER_WITHIN_ROWS, Row
from irrigation.spreadsheets.messages import Message, TableError, excerpt, gettext_noop, listing

_FILLERS = {"de", "do", "da", "em", "of", "in", "the"}


@lru_cache(maxsize=4096)
def fold(text: str) -> str:
    """Lower-case words without accents or punctuation: `Demanda de Água (m³/s)` is `demanda agua m3 s`."""
    spaced = re.sub(r"(?<=[a-z]{2})(?=[A-Z])", " ", text[:200])
    plain = "".join(each for each in unicodedata.normalize("NFKD", spaced) if not unicodedata.combining(each))
    return " ".join(word for word in re.findall(r"[^\W_]+", plain.lower()) if word not in _FILLERS)


def unit_key(text: str) -> str:
    return fold(text).replace(" ", "")


@dataclass(frozen=True)
class Field:
    """Something that a sheet may have a column for: the titles it goes by, and what each unit is worth."""

    key: str
    titles: Sequence[str]  # the first two, in Portuguese and English, are the ones that messages suggest
    units: Mapping[str, Decimal] | None = None  # by `unit_key`; the first is taken where none is named
    required: bool = False


@dataclass(frozen=True)
class Column:
    field: Field
    index: int
    title: str
    unit: str  # a key of the field's units; empty where the title names none


Panel = dict[str, Column]


class Vocabulary:
    """The fields of one kind of sheet."""

    def __init__(self, *fields: Field) -> None:
        self.fields = fields
        self._meanings: dict[str, tuple[Field, str] | None] = {
            unit_key(title) + unit: (field, unit)
            for field in fields
            for title in field.titles
            for unit in ("", *(field.units or ()))
        }

    def field(self, key: str) -> Field:
        return next(field for field in self.fields if field.key == key)

    def mapped(self, mapping: Mapping[str, str] | None) -> "Vocabulary":
        """With the user's own titles: each to a field's key, or to an empty one that leaves the column unread."""
        vocabulary = Vocabulary(*self.fields)
        for title, key in (mapping or {}).items():
            field = next((field for field in self.fields if field.key == key), None)
            endings = ["".join(fold(title).split()[-count:]) for count in (2, 1)]
            unit = next((each for each in endings if field and each in (field.units or ())), "")
            vocabulary._meanings[unit_key(title)] = (field, unit) if field else None
        return vocabulary

    def columns(self, cells: list[str]) -> list[Column]:
        meanings = ((index, cell, self._meanings.get(unit_key(cell))) for index, cell in enumerate(cells))
        return [Column(meaning[0], index, cell, meaning[1]) for index, cell, meaning in meanings if meaning]

    def header_score(self, cells: list[str]) -> int:
        return len({column.field.key for column in self.columns(cells)})

    def is_header(self, cells: list[str]) -> bool:
        """A header that is printed on every page is not always worded alike."""
        return not any(cell[:1].isdigit() for cell in cells) and self.header_score(cells) > 2

    def agrees(self, cells: list[str], panels: list[Panel]) -> bool:
        """Whether a later header means what the first one does."""
        first = {column.index: column for panel in panels for column in panel.values()}
        return all(
            each.index in first and each.field is first[each.index].field and each.unit in ("", first[each.index].unit)
            for each in self.columns(cells)
        )

    def header_place(self, rows: list[Row]) -> int:
        """Of the early row with the most titles that are known or, failing that, with the most words."""
        if not rows:
            raise TableError(Message(gettext_noop("The file is empty.")))
        early = [row.cells for row in rows[:HEADER_WITHIN_ROWS]]
        scores = [(self.header_score(cells), sum(cell[:1].isalpha() for cell in cells)) for cells in early]
        return scores.index(max(scores))

    def find_header(self, rows: list[Row], hidden: Collection[int] = ()) -> tuple[int, list[Panel]]:
        """The header's place among the rows, and its panels: a printed sheet repeats its columns side by side."""
        place = self.header_place(rows)
        header = rows[place]
        panels: list[Panel] = [{}]
        columns = self.columns(header.cells)
        in_sight = {column.field.key for column in columns if column.index not in hidden}
        for column in columns:
            if column.index in hidden and column.field.key in in_sight:
                continue  # an old column, put out of sight beside the one that replaced it
            if column.field.key in panels[-1]:
                panels.append({})
            panels[-1][column.field.key] = column
        if any(list(panel) != list(panels[0]) for panel in panels):
            template = gettext_noop("Row %(row)s has two columns for the same thing. Remove or rename “%(title)s”.")
            raise TableError(Message(template, row=header.number, title=next(iter(panels[1].values())).title))
        missing = list(self._missing(header, panels[0]))
        if missing:
            raise TableError(*missing)
        return place, panels

    def _missing(self, header: Row, panel: Panel) -> Iterator[Message]:
        for field in self.fields:
            if field.required and field.key not in panel:
                yield Message(
                    gettext_noop("No column is headed “%(portuguese)s” or “%(english)s”. Row %(row)s has: %(found)s."),
                    portuguese=field.titles[0],
                    english=field.titles[1],
                    row=header.number,
                    found=listing([excerpt(cell) for cell in header.cells], 10),
                )
