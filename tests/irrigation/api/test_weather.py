from irrigation.district.models import Station
from tests.factories import DATE, DAY


def test_days_are_posted_and_read_back_with_their_et0(api):
    Station.objects.create(name="A539", latitude=-15, altitude_m=454)
    rows = [{"date": str(DATE - DAY), "rain_mm": None, "tmax_c": 33.1, "tmin_c": 21.4}]
    assert [api.send("weather/?station=A539", rows).json()["changed"] for _ in range(2)] == [True, False]
    (day,) = api.read("weather/?station=A539").json()["results"]
    assert 4 < day.pop("et0_mm") < 6
    assert day == rows[0] | {"et0_basis": "estimated"}


def test_a_field_that_is_not_read_is_reported(api):
    Station.objects.create(name="A539", latitude=-15, altitude_m=454)
    rows = [{"date": str(DATE - DAY), "tmax_c": 33.1, "tmin_c": 21.4, "breeze": 3}]
    assert api.send("weather/", rows).json()["warnings"] == ["Columns that were not read (1): breeze."]
