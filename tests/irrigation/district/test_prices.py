import datetime as dt
from decimal import Decimal

import pytest
from django.core.exceptions import ValidationError

from irrigation.district.models import Holiday, Property, Tariff, TariffBand, TariffFlag
from irrigation.district.new_district import add_tariff
from irrigation.district.operating_day import operating_day
from irrigation.district.rules.prices import DEFAULT_TARIFF, day_prices
from irrigation.district.tariff_changes import save_tariff
from irrigation.district.tariff_presets import discount_bands
from irrigation.refusal import RefusalError
from tests.factories import DATE, DAY


def prices(district, date=DATE, name=DEFAULT_TARIFF):
    return day_prices(district, operating_day(district, date))[name]


def energy(district, date=DATE, name=DEFAULT_TARIFF):
    return [float(price.energy) for price in prices(district, date, name)]


def closed(district, date=DATE):
    return [window for window, price in enumerate(prices(district, date)) if price.is_closed]


def band(starts, ends, price=1, **fields):
    starts, ends = map(dt.time.fromisoformat, (starts, ends))
    return TariffBand(starts=starts, ends=ends, energy_price=Decimal(price), **fields)


def new_default(*bands, valid_from=dt.date(2027, 1, 1)):
    save_tariff(Tariff(valid_from=valid_from), "New", True, bands, "maria")


def test_the_two_band_tariff(district):
    assert energy(district) == [1] * 15 + [0.4] * 9


def test_the_irrigators_discount_prices_the_window_that_it_cuts_by_its_minutes(district):
    new_default(*discount_bands(Decimal("0.8"), Decimal(75)))
    assert energy(district) == [0.8] * 15 + [0.5] + [0.2] * 8


def test_water_is_priced_by_its_minutes_too(district):
    new_default(band("06:15", "06:00", water_price=Decimal(1)), band("06:00", "06:15", water_price=Decimal(5)))
    assert [price.water for price in prices(district)] == [2] + [1] * 23


def test_a_window_that_a_closed_band_touches_is_closed(district):
    new_default(band("17:59", "19:01", is_closed=True), band("19:01", "17:59"))
    assert closed(district) == [11, 12, 13]


@pytest.mark.parametrize(
    ("date", "windows"),
    [
        pytest.param(DATE, [11, 12, 13], id="working day"),
        pytest.param(dt.date(2027, 3, 13), [], id="Saturday"),
        pytest.param(dt.date(2027, 4, 21), [], id="national holiday"),
        pytest.param(dt.date(2027, 2, 9), [], id="Carnival Tuesday"),
        pytest.param(dt.date(2027, 2, 8), [11, 12, 13], id="Carnival Monday"),
        pytest.param(dt.date(2027, 5, 27), [], id="Corpus Christi"),
        pytest.param(dt.date(2027, 3, 10), [], id="yearly local holiday"),
        pytest.param(dt.date(2027, 3, 11), [11, 12, 13], id="another year's local holiday"),
    ],
)
def test_the_peak_is_closed_on_working_days_only(district, date, windows):
    new_default(*discount_bands(Decimal(1), Decimal(70), closes_peak=True))
    Holiday.objects.create(name="Padroeira", date=dt.date(2020, 3, 10))
    Holiday.objects.create(name="Centenário", date=dt.date(2020, 3, 11), is_yearly=False)
    assert closed(district, date) == windows


@pytest.mark.parametrize(("region", "date"), [("BR-SP", dt.date(2027, 7, 9)), ("br-ba", dt.date(2027, 7, 2))])
def test_a_state_holiday_does_not_open_the_peak(district, region, date):
    new_default(*discount_bands(Decimal(1), Decimal(70), closes_peak=True))
    district.holiday_region = region
    assert closed(district, date) == [11, 12, 13]


def test_the_hours_after_midnight_go_by_their_own_date(district):
    new_default(band("00:00", "00:00", 3, days="working"), band("00:00", "00:00", 2, days="off"))
    assert energy(district, dt.date(2027, 3, 12)) == [3] * 18 + [2] * 6


def test_a_new_tariff_takes_over_at_midnight(district):
    new_default(band("00:00", "00:00", 7), valid_from=DATE + DAY)
    assert energy(district) == [1] * 15 + [0.4] * 3 + [7] * 6


def test_the_flag_is_added_to_every_tariff_while_it_is_valid(district):
    Property.objects.create(name="Lote 1", tariff=add_tariff("High", [band("00:00", "00:00", 2)]).series)
    TariffFlag.objects.create(name="Red", energy_price=Decimal("0.1"), valid_until=DATE)
    assert energy(district) == [1.1] * 15 + [0.5] * 3 + [0.4] * 6
    assert energy(district, name="High") == [2.1] * 18 + [2] * 6
    assert {price.water for price in prices(district, name="High")} == {1}


@pytest.mark.parametrize(
    ("bands", "message"),
    [
        ([("06:00", "21:00"), ("21:30", "06:00")], "no band covers 21:00–21:30"),
        ([("06:00", "23:00"), ("01:00", "06:00")], "no band covers 23:00–01:00"),
        ([("06:00", "21:30"), ("21:00", "06:00")], "two bands cover 21:00–21:30"),
    ],
)
def test_gaps_and_overlaps_are_refused(district, bands, message):
    with pytest.raises(ValidationError, match=message):
        new_default(*(band(starts, ends) for starts, ends in bands))
    assert Tariff.objects.count() == 1


def test_a_day_with_no_default_prices_is_refused(district):
    Tariff.objects.update(valid_until=DATE - DAY)
    with pytest.raises(RefusalError, match="No tariff is valid on 2027-03-09"):
        prices(district)


@pytest.mark.parametrize(("date", "cheap"), [(dt.date(2027, 3, 27), 8), (dt.date(2027, 10, 30), 10)])
def test_the_cheap_band_follows_the_clocks_when_they_change(district, date, cheap):
    district.time_zone = "Europe/Madrid"
    assert energy(district, date) == [1] * 15 + [0.4] * cheap
