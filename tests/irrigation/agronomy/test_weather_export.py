import pytest

from irrigation.agronomy.models import Reading
from irrigation.agronomy.weather_export import weather_table
from irrigation.district.models import Station
from irrigation.spreadsheets.writers import WRITERS
from tests.irrigation.agronomy.weather_files import WHOLE, day, hourly, load


@pytest.mark.parametrize("form", ["csv", "xlsx"])
def test_an_export_reads_back_as_the_same_day(district, form):
    load(hourly())
    content = WRITERS[form](weather_table(Station.objects.get()))
    Reading.objects.all().delete()
    load(content)
    assert day() == WHOLE
