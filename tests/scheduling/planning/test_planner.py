import datetime as dt
from decimal import Decimal

import pytest

from irrigation.district.models import District, Outorga, OutorgaMonth, Property, Restriction, Sector
from irrigation.district.new_district import add_tariff
from irrigation.district.tariff_presets import discount_bands
from irrigation.refusal import RefusalError
from scheduling.models import Run, Schedule
from scheduling.planning import run_solver
from scheduling.planning.fairness_ledger import credits_before
from scheduling.reports.exports import export_problem
from scheduling.runs.worker import run_here
from scheduling.solver.search import uncontended
from tests.factories import DATE, DAY, HEADER, SHEET, at, issue_day, load_demand
from tests.support.schedules import A1, A2, B1, canal_for, causes, issue_draft, lines, sector, windows

# Each would take the whole cheap band, and the outorga holds one of them.
RIVALS = HEADER + "Lote 1;Ana;Setor 1;50;10;9\nLote 2;José;Setor 1;50;9;9"


def fail(*arguments, **options):
    raise RuntimeError("the kernels cannot be loaded")


def test_sectors_that_can_never_run_are_named_and_hold_nobody_up(district):
    load_demand()
    canal_for("Lote 2", capacity_m3h=29)
    sector(A1).update(allowed_hours="08:00-09:00")
    Restriction.objects.create(kind="no-abstraction", starts=at(17), ends=at(21))
    assert issue_day().hours == 3
    assert causes() == {A1: [["allowed", None, 3]], B1: [["too-small", "C1", 3]]}


def test_an_overbooked_pump_is_named(district):
    load_demand(HEADER + "Lote 1;Ana;Setor 1;10;3;15\nLote 1;Ana;Setor 2;10;3;15\nLote 2;José;Setor 1;10;3;24")
    Sector.objects.update(pump="Bomba")
    sector(A2).update(pump="BOMBA")
    schedule = issue_day()
    assert schedule.hours == 48
    assert [(shortage.rule, shortage.hours) for shortage in schedule.stored_shortages] == [("pump", 6)]


def test_a_cut_in_volume_is_shared_evenly(district):
    load_demand(RIVALS)
    OutorgaMonth.objects.update(daily_m3=800)
    Restriction.objects.create(kind="volume-cut", amount=25, starts=at(0))
    issue_day()
    assert causes() == {A1: [["volume", None, 3]], B1: [["volume", None, 3]]}


def test_a_day_with_no_abstraction_is_a_normal_day(district):
    load_demand()
    Restriction.objects.create(kind="no-abstraction", starts=at(0))
    schedule = issue_day()
    assert schedule.hours == 0
    assert schedule.shortages == [["closed", None, 9, 3, 540]]
    assert schedule.orders.count() == 2


@pytest.mark.parametrize(("model", "field"), [(OutorgaMonth, "monthly_m3"), (Outorga, "yearly_m3")])
def test_other_days_use_up_the_volume_and_a_second_version_does_not(district, model, field):
    model.objects.update(**{field: 270})
    for date in (DATE, DATE, DATE + DAY):
        load_demand(date=date)
        issue_day(date)
    assert [export_problem(date)["volume_limit"] for date in (DATE, DATE + DAY)] == [270, 100]


def test_a_suspension_outlasts_an_import(district):
    load_demand()
    sector(A1).update(suspended=True)
    Property.objects.filter(name="Lote 2").update(suspended=True)
    load_demand(HEADER + "Lote 1;Ana;Setor 1;11;3;4\nLote 1;Ana;Setor 2;20;6;2\nLote 2;José;Setor 1;30;9;5")
    schedule = issue_day()
    assert schedule.hours == 2
    assert schedule.unserved_hours == 0
    assert {name for name, line in lines().items() if line.is_suspended} == {A1, B1}


def test_a_published_method_says_when_it_cannot_serve_every_hour(district):
    load_demand()
    OutorgaMonth.objects.update(daily_m3=100)
    with pytest.raises(RefusalError, match="m3 found no plan"):
        issue_day(method="m3")
    assert not Schedule.objects.exists()


@pytest.mark.parametrize(("date", "hours"), [(dt.date(2027, 3, 27), 23), (dt.date(2027, 10, 30), 24)])
def test_all_day_on_a_day_on_which_the_clocks_change(district, date, hours):
    District.objects.update(time_zone="Europe/Madrid")
    load_demand(HEADER + "Lote 1;Ana;Setor 1;10;3;24", date)
    schedule = issue_day(date)
    assert schedule.hours == hours
    assert schedule.unserved_hours == 0
    assert schedule.day.ends_at == at(6, 0, date + DAY, "Europe/Madrid")


@pytest.mark.parametrize(("is_fair", "winners"), [(True, [A1, B1, A1]), (False, [A1, A1, A1])])
def test_rivals_take_turns_in_the_cheap_hours(district, is_fair, winners):
    District.objects.update(is_fair=is_fair)
    found = []
    for date in (DATE, DATE + DAY, DATE + 2 * DAY):
        load_demand(RIVALS, date)
        given = windows(issue_day(date))
        found.append(max(given, key=given.get))
    assert found == winners


def test_fairness_has_its_cost_shown_and_leaves_the_bound_true(district):
    for date in (DATE, DATE + DAY):
        load_demand(RIVALS, date)
    cheapest, fair = issue_day(), issue_day(DATE + DAY)
    assert fair.solver_notes["fairness_cost"] == pytest.approx(5.4)  # 1 kW less for 9 h, at a discount of 0.6
    assert fair.lower_bound <= cheapest.objective < fair.objective


def test_issuing_again_or_drafting_does_not_count_twice_in_the_ledger(district):
    load_demand(RIVALS)
    for purpose in ("issue", "issue", "draft"):
        issue_day(purpose=purpose)
        assert sorted(credits_before(DATE + DAY).values()) == pytest.approx([-0.4, 0.4])
    assert credits_before(DATE) == {}


def test_a_run_for_approval_issues_nothing_until_it_is_approved(district):
    load_demand()
    draft = issue_day(purpose="draft")
    placed = windows(draft)
    assert Schedule.objects.current(DATE) is None
    assert Schedule.objects.draft(DATE) == draft
    schedule = issue_draft()
    assert schedule.version == 1
    assert windows() == placed
    assert schedule.lower_bound == draft.lower_bound
    assert Run.objects.get().schedule == schedule


def test_a_version_supersedes_a_draft_that_nobody_edited(district):
    load_demand()
    issue_day(purpose="draft")
    assert issue_day().version == 1
    assert Schedule.objects.draft(DATE) is None


def what_if(**fields):
    return run_here(Run(date=DATE, author="maria", purpose="what-if", **fields)).findings


def test_what_if_the_outorga_were_smaller(schedule, time_machine):
    time_machine.move_to(at(23))
    findings = what_if(flow_m3h=Decimal(25))
    assert findings["hours"] == 6
    assert findings["unserved_hours"] == 3
    assert findings["flow_limits"] == [25] * 24
    assert list(Schedule.objects.all()) == [schedule]


def test_what_if_another_tariff_held(schedule):
    offer = add_tariff("Offer", discount_bands(Decimal(1), Decimal(90)), valid_from=DATE + 90 * DAY)
    assert what_if(tariff_key=offer.pk)["cost"] == 175.1  # 170 m³, and 51 kWh at 0.1


def test_when_the_search_fails_the_first_fit_is_issued(district, monkeypatch):
    load_demand()
    monkeypatch.setattr(run_solver, "solve", fail)
    schedule = issue_day()
    assert schedule.method == "first-fit"
    assert schedule.hours == 9
    assert schedule.cheap_hours == 9
    assert schedule.lower_bound is None


@pytest.mark.parametrize(("search_fails", "credits"), [(False, [-0.4, 0.4]), (True, [0, 0])])
def test_a_day_of_the_first_fit_is_left_out_of_the_ledger(district, monkeypatch, search_fails, credits):
    load_demand(RIVALS)
    if search_fails:
        monkeypatch.setattr(run_solver, "solve", fail)
    issue_day()
    assert sorted(credits_before(DATE + DAY).values()) == pytest.approx(credits)


def test_a_replan_that_fell_back_to_the_first_fit_says_so(schedule, operator, monkeypatch):
    monkeypatch.setattr(run_solver, "solve", fail)
    load_demand(SHEET.replace("30;9;3", "30;9;5"))
    assert issue_day().method == "first-fit"
    assert "The usual method failed." in operator.get(f"/days/{DATE}/").text


def test_a_method_that_was_asked_for_by_name_is_not_replaced(district, monkeypatch):
    load_demand()
    monkeypatch.setattr(run_solver, "solve", fail)
    with pytest.raises(RefusalError, match="kernels cannot be loaded"):
        issue_day(method="ils")


def test_a_failure_of_the_ledgers_search_does_not_hold_up_the_day(district, monkeypatch):
    load_demand()
    monkeypatch.setattr(uncontended, "uncontended_times", fail)
    assert issue_day().hours == 9
