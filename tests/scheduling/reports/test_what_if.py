import pytest

from irrigation.district.models import District
from scheduling.models import Run
from scheduling.runs.worker import execute
from tests.factories import DATE, SHEET, issue_day, load_demand
from tests.support.pages import fields_of, words
from tests.support.schedules import A1, A2, B1
from tests.support.timetables import issue_by_the_minute, issue_times, issue_with_a_pump

PAGE = f"/days/{DATE}/what-if/"
ALL_BY_DAY = {A1: [(0, 240)], A2: [(240, 360)], B1: [(0, 180)]}  # 51 kWh at 1, which the night gives at 0.4


def try_out(client, **fields):
    client.post(PAGE, {"seconds": 1} | fields)
    execute(Run.objects.filter(purpose=Run.Purpose.WHAT_IF).latest("pk").pk)
    return client.get(PAGE)


@pytest.mark.parametrize(
    ("fields", "is_offered"),
    [({}, False), ({"timing": "minutes"}, False), ({"pumps_in_order": True}, True), ({"max_starts": 1}, True)],
)
def test_dropping_the_pumps_rules_is_offered_where_there_are_some(operator, fields, is_offered):
    issue_with_a_pump(**fields)
    assert ("Without the pumps' rules" in words(operator.get(PAGE))) == is_offered


def test_an_order_of_sectors_is_no_rule_where_none_shares_a_pump(operator, schedule):
    District.objects.update(pumps_in_order=True)
    page = operator.get(PAGE)
    assert "Without the pumps' rules" not in words(page)
    assert "method" in fields_of(page)


@pytest.mark.parametrize("path", [PAGE, f"/days/{DATE}/"])
@pytest.mark.parametrize(
    ("fields", "is_offered"), [({}, True), ({"timing": "minutes"}, False), ({"max_starts": 1}, False)]
)
def test_other_methods_are_offered_only_where_they_can_plan(operator, path, fields, is_offered):
    issue_with_a_pump(**fields)
    assert ("method" in fields_of(operator.get(path))) == is_offered


def test_the_cost_of_the_rules_is_told_beside_the_visits(operator):
    issue_by_the_minute(times=ALL_BY_DAY)
    text = words(try_out(operator, ignores_pump_rules="on"))
    findings = Run.objects.get(ignores_pump_rules=True).findings
    assert "With the pumps' rules, the current plan costs 30.60 m.u. more (16.1 %)." in text
    assert "Current plan 221.00 m.u. 170 m³ 0 h 0 % 5 0" in text
    assert f"−30.60 m.u. 170 m³ 0 h 100 % {findings['visits']} {findings['lots_woken']}" in text


def test_costs_of_different_volumes_are_not_called_the_cost_of_the_rules(operator):
    issue_by_the_minute(times=ALL_BY_DAY | {B1: [(0, 150)]})
    assert "15 m³ more would be delivered" in words(try_out(operator, ignores_pump_rules="on"))


def test_a_what_if_that_changes_more_than_the_rules_does_not_price_them(operator):
    issue_by_the_minute(times=ALL_BY_DAY)
    assert try_out(operator, ignores_pump_rules="on", flow_m3h="60").context["rules_cost"] is None


def test_the_rules_are_not_priced_against_an_outdated_plan(operator):
    issue_by_the_minute(times=ALL_BY_DAY)
    load_demand(SHEET.replace(";9;3", ";9;2"))
    assert try_out(operator, ignores_pump_rules="on").context["rules_cost"] is None


def test_a_run_in_whole_hours_is_drawn_over_a_day_of_half_hours(operator, district):
    load_demand()
    hourly_flows = try_out(operator).context["chart"].series[0].values
    District.objects.update(timing="minutes")
    issue_day()
    issue_times(ALL_BY_DAY)
    chart = operator.get(PAGE).context["chart"]
    assert chart.labels[31] == "21:30"
    assert chart.series[0].values[1::2] == hourly_flows


@pytest.mark.parametrize(("sheet", "is_stale"), [(SHEET, False), (SHEET.replace(";9;3", ";9;2"), True)])
def test_a_what_if_is_compared_only_with_a_plan_of_the_same_demand(operator, schedule, sheet, is_stale):
    try_out(operator, flow_m3h="60")
    load_demand(sheet)
    issue_day()
    page = operator.get(PAGE)
    assert (page.context["rows"][0].cost_change is None) == is_stale
    assert ("other demand or rules" in words(page)) == is_stale


def test_a_what_if_of_other_rules_is_marked(operator, schedule):
    try_out(operator)
    District.objects.update(max_starts=1)
    issue_day()
    assert "other demand or rules" in words(operator.get(PAGE))
