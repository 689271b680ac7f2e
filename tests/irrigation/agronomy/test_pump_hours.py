"""A warm day takes 6 mm from each sector, and an hour gives 1 mm back."""

from irrigation.agronomy.pump_hours import cut_in_proportion
from irrigation.district.day_demand import type_demand
from tests.factories import DATE
from tests.irrigation.agronomy.fields import computed, make_sector


def test_hours_are_capped_by_the_day_and_by_the_sectors_own(station):
    slow, brief = make_sector(area_ha=10), make_sector("Brief", allowed_hours="22:00-02:00")
    off = make_sector("Off", suspended=True)
    assert computed() == {slow.pk: 24, brief.pk: 4, off.pk: 0}


def test_sectors_of_one_pump_share_what_typed_hours_leave_of_its_day(station):
    large, small = make_sector(pump="A", area_ha=4), make_sector("Small", pump="a", area_ha=2)
    elsewhere = make_sector(property_name="Lote 2", pump="A", area_ha=3)
    assert computed() == {large.pk: 16, small.pk: 8, elsewhere.pk: 18}
    typed = make_sector("Typed", pump="A")
    type_demand(DATE, {typed.pk: 12 * 60}, {typed.pk: None}, "maria")
    assert computed() == {large.pk: 8, small.pk: 4, typed.pk: 12, elsewhere.pk: 18}


def test_a_pumps_hours_are_cut_in_proportion():
    assert cut_in_proportion([24, 12, 0], 24) == [16, 8, 0]
    assert cut_in_proportion([3, 4], 24) == [3, 4]
    assert cut_in_proportion([3, 4], -2) == [0, 0]
