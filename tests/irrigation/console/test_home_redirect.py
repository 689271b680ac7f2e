from tests.factories import DATE, DAY, at, load_demand


def test_today_is_the_running_day_even_with_no_demand(operator, district, time_machine):
    load_demand(date=DATE + DAY)
    time_machine.move_to(at(14))
    assert operator.get("/").url == f"/days/{DATE + DAY}/"
    assert operator.get("/?today").url == f"/days/{DATE}/"
