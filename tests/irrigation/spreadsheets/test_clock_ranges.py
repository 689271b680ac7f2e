import pytest

from irrigation.spreadsheets.clock_ranges import minutes_in, parse_hours
from irrigation.spreadsheets.messages import CellError


@pytest.mark.parametrize("text", ["18:00-24:00", "18h-24h", "das 18 às 24", "18h00-24h00", "18:00:00-24:00:00"])
def test_allowed_hours_may_end_at_24(text):
    assert minutes_in(parse_hours(text)) == set(range(18 * 60, 24 * 60))


def test_allowed_hours_from_0_to_24_are_the_whole_day():
    assert len(minutes_in(parse_hours("00:00-24:00"))) == 24 * 60


def test_no_hour_lies_past_24():
    with pytest.raises(CellError):
        parse_hours("18:00-24:30")
