from decimal import Decimal

import pytest

from irrigation.district.models import Crop, Property, Sector
from irrigation.district.new_district import add_tariff
from irrigation.district.operating_day import operating_day
from irrigation.district.rules.day_rules import day_rules, sector_rules
from irrigation.district.tariff_presets import discount_bands
from tests.factories import DATE


@pytest.fixture
def sector(district):
    property = Property.objects.create(name="Lote 1")
    return Sector.objects.create(property=property, name="Setor 1", flow_m3h=10, power_kw=3, crop=Crop.objects.first())


def rules_of(district, sector):
    return sector_rules(district, day_rules(district, operating_day(district, DATE)), Sector.objects.all())[sector.pk]


def test_a_window_is_allowed_if_all_of_it_is_by_sector_property_and_crop(district, sector):
    assert rules_of(district, sector).allowed is None
    Sector.objects.update(allowed_hours="07:30-16:00")
    Property.objects.update(allowed_hours="20:00-13:59")
    Crop.objects.update(allowed_hours="06:00-10:00, 11:00-18:00")
    assert rules_of(district, sector).allowed == (2, 3, 5, 6)


def test_a_closed_band_closes_only_the_properties_on_its_tariff(district, sector):
    high = add_tariff("High", discount_bands(Decimal(1), Decimal(90), closes_peak=True))
    Property.objects.update(tariff=high.series)
    Property.objects.create(name="Lote 2")
    assert rules_of(district, sector).allowed == (*range(11), *range(14, 24))
    assert all(day_rules(district, operating_day(district, DATE)).limits.flows)


def test_two_blocks_unless_the_sector_says_otherwise(district, sector):
    assert rules_of(district, sector).max_blocks == 2
    Sector.objects.update(max_blocks=5)
    assert rules_of(district, sector).max_blocks == 5


@pytest.mark.parametrize("model", [Sector, Property])
@pytest.mark.parametrize("field", ["suspended", "retired"])
def test_a_sector_is_off_with_itself_or_its_property(district, sector, model, field):
    assert not rules_of(district, sector).is_off
    model.objects.update(**{field: True})
    assert rules_of(district, sector).is_off
