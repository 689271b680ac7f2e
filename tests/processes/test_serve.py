import json

import pytest

from tests.factories import SHEET
from tests.servers import fetch

pytestmark = pytest.mark.processes


def test_without_redis_serve_plans_the_night_when_the_demand_arrives(install):
    date = install.init_at_night()
    address = install.serve()
    install.load(SHEET, date)
    assert install.wait_for_plan(date)["status"] == "optimal"
    status = json.loads(fetch(address + "status")[1])
    assert status.items() >= {"clock": True, "worker": True, "next_issued": True}.items()
    assert list(install.elsewhere.iterdir()) == []
