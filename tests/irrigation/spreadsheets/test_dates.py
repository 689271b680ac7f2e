import datetime as dt

import pytest

from irrigation.spreadsheets.dates import parse_date


@pytest.mark.parametrize("text", ["02/fev/26", "2 Feb 2026", "2 de fevereiro de 2026", "46055"])
def test_dates_as_a_spreadsheet_shows_them(text):
    assert parse_date(text) == parse_date(text, month_first=True) == dt.date(2026, 2, 2)
