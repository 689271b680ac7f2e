from irrigation.district.models import Pump, Sector
from irrigation.district.samples import made_up
from tests.factories import DATE


def test_the_demo_plans_by_the_minute_with_a_good_part_of_its_lots_switched_by_hand(db):
    district = made_up.create_sample(DATE)
    assert district.is_by_the_minute
    assert Sector.objects.filter(priority=True).count() == 92
    quiet_pumps = set(Pump.objects.filter(quiet_hours="23:00-05:00").values_list("property", "name"))
    by_hand = {property_id for property_id, _name in quiet_pumps}
    assert 0.35 <= len(by_hand) / made_up.PROPERTIES <= 0.40
    assert (
        set(Sector.objects.filter(property__pumps__quiet_hours__gt="").values_list("property", "pump")) == quiet_pumps
    )
