"""Find a sheet's header, and which column holds what."""

import re
import unicodedata
from collections.abc import Collection, Iterator, Mapping, Sequence
from dataclasses import dataclass
from decimal import Decimal
from functools import lru_cache
from itertools import chain, product
from typing import NamedTuple

from irrigation.spreadsheets.cells import HEADER_WITHIN_ROWS, HeaderScore, Row
from irrigation.spreadsheets.messages import Message, TableError, excerpt, gettext_noop, listing

LONGEST_TITLE = 200
FEWEST_TITLES_OF_A_LATER_HEADER = 3
_FILLERS = {"de", "do", "da", "em", "of", "in", "the"}
_CAMEL_CASE_JOINT = re.compile(r"(?<=[a-z]{2})(?=[A-Z])")
_WORD = re.compile(r"[^\W_]+")


@lru_cache(maxsize=4096)
def fold(text: str) -> str:
    """Return lower-case words without accents or punctuation: `Demanda de Água (m³/s)` is `demanda agua m3 s`."""
    spaced = _CAMEL_CASE_JOINT.sub(" ", text[:LONGEST_TITLE])
    decomposed = unicodedata.normalize("NFKD", spaced)
    unaccented = "".join(character for character in decomposed if not unicodedata.combining(character))
    return " ".join(word for word in _WORD.findall(unaccented.lower()) if word not in _FILLERS)


@lru_cache(maxsize=4096)
def unit_key(text: str) -> str:
    """Return the folded text without spaces: `m³/h` is `m3h`."""
    return fold(text).replace(" ", "")


@dataclass(frozen=True)
class Field:
    """Something that a sheet may have a column for: the titles it goes by, and what each unit is worth."""

    key: str
    titles: Sequence[str]  # the first two, in Portuguese and English, are the ones that messages suggest
    units: Mapping[str, Decimal] | None = None  # by `unit_key`; the first is taken where none is named
    required: bool = False
    alternative: str = ""  # the key of a field that will do in place of a required one
    is_name: bool = False  # or a code: it is read as its format shows it
    may_be_total: bool = False  # one figure given for several rows may be their sum


@dataclass(frozen=True)
class Column:
    """Where one sheet has a field."""

    field: Field
    index: int
    title: str
    unit: str  # a key of the field's units; empty where the title names none


Panel = dict[str, Column]  # by field key. A printed sheet may repeat its columns in several panels, side by side.


class Meaning(NamedTuple):
    """What a title stands for."""

    field: Field
    unit: str


class HeaderRank(NamedTuple):
    """How much a row looks like a header. Ranks compare by their known titles first."""

    known_titles: int
    words: int


def header_rank(cells: list[str], header_score: HeaderScore) -> HeaderRank:
    return HeaderRank(known_titles=header_score(cells), words=sum(cell[:1].isalpha() for cell in cells))


class Vocabulary:
    """The fields of one kind of sheet."""

    def __init__(self, *fields: Field) -> None:
        self.fields = fields
        self._fields_by_key = {field.key: field for field in fields}
        self._meanings: dict[str, Meaning] = {}  # by the `unit_key` of a whole title
        for field in fields:
            for title, unit in product(field.titles, ("", *(field.units or ()))):
                self._meanings[unit_key(title) + unit] = Meaning(field, unit)

    def field(self, key: str) -> Field:
        return self._fields_by_key[key]

    def mapped(self, mapping: Mapping[str, str] | None) -> "Vocabulary":
        """Return a copy with the user's titles. Each maps to a field's key, or to "" to leave its column unread."""
        vocabulary = Vocabulary(*self.fields)
        for title, key in (mapping or {}).items():
            if field := self._fields_by_key.get(key):
                vocabulary._meanings[unit_key(title)] = Meaning(field, _unit_at_the_end(title, field))
            else:
                vocabulary._meanings.pop(unit_key(title), None)
        return vocabulary

    def columns(self, cells: list[str]) -> list[Column]:
        """Return a column for each cell that is a known title."""
        columns = []
        for index, title in enumerate(cells):
            if meaning := self._meanings.get(unit_key(title)):
                columns.append(Column(meaning.field, index, title, meaning.unit))
        return columns

    def header_score(self, cells: list[str]) -> int:
        """Return how many fields the cells name."""
        return len({column.field.key for column in self.columns(cells)})

    def is_header(self, cells: list[str]) -> bool:
        """Return whether a later row is a header. One that is printed on every page is not always worded alike."""
        if any(cell[:1].isdigit() for cell in cells):
            return False
        return self.header_score(cells) >= FEWEST_TITLES_OF_A_LATER_HEADER

    def agrees(self, cells: list[str], panels: list[Panel]) -> bool:
        """Return whether a later header means what the first one does."""
        first_header = {column.index: column for column in all_columns(panels)}
        for column in self.columns(cells):
            first = first_header.get(column.index)
            if first is None or column.field is not first.field or column.unit not in ("", first.unit):
                return False
        return True

    def header_place(self, rows: list[Row]) -> int:
        """Return the place of the early row with the most known titles or, failing that, with the most words."""
        if not rows:
            raise TableError(Message(gettext_noop("The file is empty.")))
        ranks = [header_rank(row.cells, self.header_score) for row in rows[:HEADER_WITHIN_ROWS]]
        return ranks.index(max(ranks))

    def find_header(self, rows: list[Row], hidden_columns: Collection[int] = ()) -> tuple[int, list[Panel]]:
        """Return the header's place among the rows, and its panels."""
        place = self.header_place(rows)
        header = rows[place]
        panels = _split_into_panels(_without_replaced(self.columns(header.cells), hidden_columns))
        if any(list(panel) != list(panels[0]) for panel in panels):
            first_repeated = next(iter(panels[1].values()))
            template = gettext_noop("Row %(row)s has two columns for the same thing. Remove or rename “%(title)s”.")
            raise TableError(Message(template, row=header.number, title=first_repeated.title))
        if faults := list(self._missing_columns(header, panels[0])):
            raise TableError(*faults)
        return place, panels

    def _missing_columns(self, header: Row, panel: Panel) -> Iterator[Message]:
        for field in self.fields:
            if field.required and field.key not in panel and field.alternative not in panel:
                yield Message(
                    gettext_noop("No column is headed “%(portuguese)s” or “%(english)s”. Row %(row)s has: %(found)s."),
                    portuguese=field.titles[0],
                    english=field.titles[1],
                    row=header.number,
                    found=listing([excerpt(cell) for cell in header.cells], most=10),
                )


def all_columns(panels: list[Panel]) -> list[Column]:
    return list(chain.from_iterable(panel.values() for panel in panels))


def _unit_at_the_end(title: str, field: Field) -> str:
    """Return the field's unit that the title's last two words name, or its last word, or else an empty text."""
    words = fold(title).split()
    for ending in "".join(words[-2:]), "".join(words[-1:]):
        if ending in (field.units or ()):
            return ending
    return ""


def _without_replaced(columns: list[Column], hidden_columns: Collection[int]) -> list[Column]:
    """Leave out each old column that was hidden beside the one that replaced it."""
    visible_keys = {column.field.key for column in columns if column.index not in hidden_columns}
    return [column for column in columns if column.index not in hidden_columns or column.field.key not in visible_keys]


def _split_into_panels(columns: list[Column]) -> list[Panel]:
    """Start a new panel wherever a field comes again."""
    panels: list[Panel] = [{}]
    for column in columns:
        if column.field.key in panels[-1]:
            panels.append({})
        panels[-1][column.field.key] = column
    return panels
