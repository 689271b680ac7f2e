"""A warm day takes 6 mm from each sector, and an hour gives 1 mm back."""

from irrigation.agronomy.pump_hours import cut_in_proportion
from irrigation.district.day_demand import type_demand
from tests.factories import DATE
from tests.irrigation.agronomy.fields import computed, computed_minutes, make_sector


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


def test_by_the_minute_a_sector_gets_half_hours_that_whole_hours_would_lose(station):
    brief = make_sector(allowed_hours="21:30-02:00")
    assert computed_minutes() == {brief.pk: 270}


def test_by_the_minute_a_pump_is_filled_to_the_last_minute(station):
    large, small = make_sector(pump="A", area_ha=3), make_sector("Small", pump="A", area_ha=3)
    typed = make_sector("Typed", pump="A")
    type_demand(DATE, {typed.pk: 70}, {typed.pk: None}, "maria")
    assert computed_minutes() == {large.pk: 685, small.pk: 685, typed.pk: 70}


def test_what_is_left_of_a_pumps_day_is_not_given_if_it_is_too_short(station):
    sector, typed = make_sector(pump="A"), make_sector("Typed", pump="A")
    type_demand(DATE, {typed.pk: 1430}, {typed.pk: None}, "maria")
    assert computed_minutes()[sector.pk] == 0
