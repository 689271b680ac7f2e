import pytest

from irrigation.spreadsheets.messages import CellError
from irrigation.spreadsheets.weekdays import ENGLISH, PORTUGUESE, parse_weekdays, weekdays_in, weekdays_text

WORKING_DAYS = ["seg-sex", "SEG – SEX", "de segunda a sexta-feira", "2ª a 6ª", "Mon-Fri", "dias úteis", "seg. a sex."]


@pytest.mark.parametrize(
    ("text", "weekdays"),
    [
        *((text, [0, 1, 2, 3, 4]) for text in WORKING_DAYS),
        *((text, [1, 3]) for text in ["ter, qui", "Terça e Quinta", "ter/qui", "terça-feira; quinta-feira"]),
        ("segunda-feira - quarta-feira", [0, 1, 2]),
        ("seg-qua-sex", [0, 2, 4]),
        ("sex-seg", [0, 4, 5, 6]),
        ("seg-qua, sáb", [0, 1, 2, 5]),
        ("Todos", [0, 1, 2, 3, 4, 5, 6]),
    ],
)
def test_days_are_read_as_people_write_them(text, weekdays):
    assert weekdays_in(parse_weekdays(text)) == weekdays


@pytest.mark.parametrize("text", ["5", "2-6", "seg-", "qu", "todos menos dom", ",", "seg " * 60])
def test_anything_else_is_refused(text):
    with pytest.raises(CellError):
        parse_weekdays(text)


@pytest.mark.parametrize("names", [PORTUGUESE, ENGLISH])
def test_every_set_of_days_reads_back(names):
    assert all(parse_weekdays(weekdays_text(mask, names)) == mask for mask in range(1, 128))
