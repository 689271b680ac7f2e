import pytest
from django.core.management import call_command

from irrigation.district.models import District


@pytest.mark.parametrize(
    ("options", "expected"),
    [([], ("hours", False, None)), (["--timing", "minutes"], ("minutes", True, 2))],
)
def test_the_timing_brings_its_usual_rules_for_pumps(db, options, expected):
    call_command("init_district", "--name", "Jaíba", "--flow-limit", "50", *options)
    assert District.objects.values_list("timing", "pumps_in_order", "max_starts").get() == expected
