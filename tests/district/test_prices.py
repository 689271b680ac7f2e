import datetime as dt
from decimal import Decimal

import pytest

from irrigation.district.days import operating_day
from irrigation.district.limits import window_limits
from irrigation.district.models import FlowLimit, Outorga, Tariff, TariffBand
from irrigation.district.prices import window_prices
from irrigation.refusal import RefusalError
from tests.factories import DATE


def energy_prices(district):
    return [each.energy for each in window_prices(operating_day(district, DATE))]


def test_the_two_band_tariff(district):
    assert energy_prices(district) == [1] * 15 + [Decimal("0.4")] * 9


def test_a_window_that_a_band_cuts_is_priced_by_its_minutes(district):
    TariffBand.objects.filter(ends=dt.time(21)).update(ends=dt.time(21, 30))
    TariffBand.objects.filter(starts=dt.time(21)).update(starts=dt.time(21, 30))
    assert energy_prices(district)[14:17] == [1, Decimal("0.7"), Decimal("0.4")]


def test_the_hours_after_midnight_take_their_own_months_flow(district):
    FlowLimit.objects.filter(month=4).update(flow_m3h=20)
    assert window_limits(operating_day(district, dt.date(2027, 3, 31))) == [50] * 18 + [20] * 6


@pytest.mark.parametrize(
    ("model", "read", "word"), [(Tariff, window_prices, "tariff"), (Outorga, window_limits, "outorga")]
)
def test_what_has_lapsed_is_named(district, model, read, word):
    model.objects.update(valid_until=dt.date(2027, 1, 1))
    with pytest.raises(RefusalError, match=f"No {word}.*2027-03-09"):
        read(operating_day(district, DATE))
