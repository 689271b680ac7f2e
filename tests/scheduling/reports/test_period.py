import pytest

from irrigation.district.models import District, Outorga, OutorgaMonth
from irrigation.web.charts import Chart, Series
from scheduling.reports.period import Period
from tests.factories import DATE, DAY, SHEET, issue_day, load_demand
from tests.support.pages import sheet_rows, words
from tests.support.schedules import A1, A2, B1
from tests.support.timetables import issue_by_the_minute, issue_times

PERIOD = {"first": DATE, "last": DATE + DAY}


@pytest.fixture
def two_days(schedule):
    """The first is issued twice. In the second, a sector of 60 m³/h cannot have its two hours."""
    issue_day()
    load_demand(SHEET + "Lote 3;Rita;Setor 1;60;9;2\n", DATE + DAY)
    issue_day(DATE + DAY)


def rows(client, name):
    return list(map(tuple, sheet_rows(client.get(f"/reports/{name}.xlsx", PERIOD))))


def test_the_page_counts_each_day_once(operator, two_days):
    text = words(operator.get("/reports/", PERIOD))
    assert "Days 2 Planned 340 m³ Of what the outorga allowed 14 % Unserved 120 m³ Cost 380.80" in text
    assert "Lote 2 José 180 0 201.60 m.u. 100.0 100.0" in text


def test_the_volumes_sheet_has_a_row_a_day(operator, two_days):
    assert [row[1:] for row in rows(operator, "volumes")] == [
        (170, 1200, 0, 51, 190.4, 0, 0),
        (170, 1200, 120, 51, 190.4, 0, 0),
    ]


def test_the_properties_sheet_sums_the_days(operator, two_days):
    assert [row[:6] for row in rows(operator, "properties")] == [
        ("Lote 1", "Ana", 160, 0, 179.2, 100),
        ("Lote 2", "José", 180, 0, 201.6, 100),
        ("Lote 3", "Rita", 0, 120, 0, ""),
    ]


def test_the_unserved_sheet_names_the_cause(operator, two_days):
    (unserved,) = rows(operator, "unserved")
    assert unserved[1:] == ("Lote 3", "Setor 1", 2, 120, "its flow is above the whole outorga", "")


def test_the_flows_sheet_has_a_row_a_window(operator, two_days):
    starts, flows, limits = zip(*rows(operator, "flows"), strict=True)
    assert len(starts) == 48
    assert "06:00" in str(starts[0])
    assert sum(flows) == 340
    assert set(limits) == {50}


@pytest.mark.parametrize(
    ("query", "message"),
    [
        ({"first": DATE, "last": DATE - DAY}, "A period ends after it starts"),
        ({"first": "2020-01-01"}, "at most a year long"),
        ({"first": "soon"}, "Enter a valid date"),
        ({"last": DATE - DAY}, "No day of this period is issued."),
        ({"q": "nobody"}, "Nothing matches."),
    ],
)
def test_a_period_with_nothing_to_show_says_why(operator, schedule, query, message):
    assert message in words(operator.get("/reports/", query))


def test_a_charts_axis_holds_its_stacked_bars():
    chart = Chart("", ["a"], [Series("", "bar", [30]), Series("", "second-bar", [45])])
    assert [label for _y, label in chart.ticks()] == ["0", "20", "40", "60", "80"]


@pytest.mark.parametrize(("model", "field"), [(OutorgaMonth, "monthly_m3"), (Outorga, "yearly_m3")])
@pytest.mark.parametrize(("first", "percent"), [(DATE, 85), (DATE + DAY, 74)])
def test_a_volume_for_a_month_or_a_year_is_allowed_once_and_not_each_day(
    operator, district, model, field, first, percent
):
    model.objects.update(**{field: 400})
    for date in (DATE, DATE + DAY):
        load_demand(date=date)
        issue_day(date)
    page = words(operator.get("/reports/", {"first": first, "last": DATE + DAY}))
    assert f"Of what the outorga allowed {percent} %" in page


@pytest.fixture
def mixed_days(db, now):
    """A day by the minute, and then one in whole hours, in which Lote 1 has 2 h by day and Lote 2 none."""
    issue_by_the_minute()
    District.objects.update(timing="hours")
    load_demand(date=DATE + DAY)
    issue_day(DATE + DAY)
    issue_times({A1: [(900, 960)], A2: [(960, 1020)], B1: []}, DATE + DAY)


def test_the_flows_sheet_gives_the_length_of_each_window_where_they_differ(operator, mixed_days):
    assert [row[3] for row in rows(operator, "flows")] == [30] * 48 + [60] * 24


def test_a_half_hour_counts_half_in_the_mean_flow(mixed_days):
    (at_21,) = [flows for flows in Period(DATE, DATE + DAY).flows_by_hour() if flows.hour == 21]
    assert at_21.mean_m3h == 7.5  # 10 m³/h for half of one hour, and for the whole of the other


def test_the_cheap_share_is_of_minutes(operator, mixed_days):
    assert rows(operator, "properties")[0][5] == 79.7  # 175 and 60, of 175 and 120


def test_unserved_minutes_are_exact_in_the_sheet(operator, mixed_days):
    assert rows(operator, "unserved")[1][1:5] == ("Lote 1", "Setor 2", 0.25, 5)
