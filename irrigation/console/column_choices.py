"""What each column of a previewed file means, which the operator may change."""

from dataclasses import dataclass, field
from typing import NamedTuple

from django.http import QueryDict

from irrigation.district import sheet_exports
from irrigation.district.imports.uploads import SentFile
from irrigation.district.models import Upload
from irrigation.spreadsheets import demand_columns, register_columns, weather_columns
from irrigation.spreadsheets.file_reader import read_rows
from irrigation.spreadsheets.headers import unit_key
from irrigation.spreadsheets.messages import TableError, excerpt

VOCABULARIES = {
    Upload.Kind.DEMAND: demand_columns.VOCABULARY,
    Upload.Kind.STANDING: demand_columns.WEEKLY_VOCABULARY,
    Upload.Kind.REGISTER: register_columns.VOCABULARY,
    Upload.Kind.WEATHER: weather_columns.VOCABULARY,
}
NOT_READ = ""  # in place of a field's key
LONGEST_REMEMBERED_TITLE = 200


class ColumnChoice(NamedTuple):
    input_name: str
    title: str
    field_key: str
    example: str


@dataclass
class ColumnChoices:
    columns: list[ColumnChoice] = field(default_factory=list)  # those that have a title
    changed: dict[str, str] = field(default_factory=dict)  # the field keys that the operator chose, by column title


def field_titles(kind: Upload.Kind) -> dict[str, str]:
    """Return the titles of all that a column may mean, by field key."""
    vocabulary = VOCABULARIES[kind]
    keys = [sheet_field.key for sheet_field in vocabulary.fields]
    return dict(zip(keys, sheet_exports.titles(vocabulary, units=False), strict=True))


def read_column_choices(file: SentFile, kind: Upload.Kind, query: QueryDict) -> ColumnChoices:
    """A file that is no table has no columns. Its import says what is wrong with it."""
    vocabulary = VOCABULARIES[kind].mapped(file.meanings(kind))
    try:
        rows = read_rows(file.content, vocabulary.header_score)
        header_index = vocabulary.header_place(rows)
    except TableError:
        return ColumnChoices()

    header, *body = rows[header_index:]
    examples = dict(enumerate(body[0].cells)) if body else {}
    recognised_keys = {column.index: column.field.key for column in vocabulary.columns(header.cells)}
    allowed_keys = {NOT_READ, *(sheet_field.key for sheet_field in vocabulary.fields)}

    choices = ColumnChoices()
    for index, title in enumerate(header.cells):
        input_name = f"column{index}"
        recognised_key = recognised_keys.get(index, NOT_READ)
        chosen_key = query.get(input_name, recognised_key)
        if chosen_key != recognised_key and chosen_key in allowed_keys:
            choices.changed[title[:LONGEST_REMEMBERED_TITLE]] = chosen_key
        if unit_key(title):
            example = excerpt(examples.get(index, ""))
            choices.columns.append(ColumnChoice(input_name, excerpt(title), chosen_key, example))
    return choices
