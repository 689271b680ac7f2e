import pytest
from django.utils import timezone

from irrigation.access.models import Change
from irrigation.district.models import District, Property, Pump, Sector, TariffBand, WeeklyDemand
from irrigation.refusal import RefusalError
from irrigation.spreadsheets.weekdays import EVERY_DAY
from scheduling import tasks
from scheduling.discount_study import measuring, worker
from scheduling.discount_study.applying import apply_study
from scheduling.discount_study.findings import Findings
from scheduling.discount_study.measuring import curve_counts
from scheduling.discount_study.requests import request_study, stop_study
from scheduling.discount_study.sampled_days import sample_days
from scheduling.models import DiscountStudy, Run, Schedule
from scheduling.runs.lease import LEASE, MAX_ATTEMPTS
from scheduling.schedules.outdated import is_outdated
from scheduling.solver.times import Block
from tests.factories import DATE, DAY, HEADER, issue_day, load_demand
from tests.support.discount_studies import BY_DAY, LAST_DAY, choices, finished_study, load_days, new_study


class Killed(BaseException):
    pass


@pytest.fixture
def days(district):
    load_days()


@pytest.fixture
def reports_at_once(monkeypatch):
    monkeypatch.setattr(worker, "SAVE_EVERY_SECONDS", 0)


def lot_id(name):
    return Property.objects.get(name=name).pk


def kill_after_a_day(progress):
    if DiscountStudy.objects.get().planned:
        raise Killed


def test_in_whole_hours_one_large_lot_moves_to_the_day(days):
    """As it is, Lote 2 has one of the night's nine hours. After the change its other seven cost 0.6 · 6 less."""
    findings = Findings(finished_study(fixed_lots=[lot_id("Lote 1")]))
    assert choices(findings.study) == {"Lote 2": BY_DAY}
    assert findings.after.saving == pytest.approx(7 * 0.6 * 6)
    assert findings.counts.paying_more == 0
    assert findings.flows_after[2:10] == [40] * 8


def test_by_the_minute_the_lots_savings_add_up_to_the_districts(district):
    load_days("minutes")
    findings = Findings(finished_study())
    assert len(choices(findings.study)) == 1
    assert findings.after.cost == pytest.approx(650 + 0.4 * (8 * 9 + 8 * 6 + 2 * 3))
    assert float(sum(findings.of_lot(lot).saving for lot in findings.lots())) == pytest.approx(findings.after.saving)


def test_the_saving_is_measured_on_other_days_than_the_choice(district):
    """On the held-back days Lote 2 may run only at night, where it has lost the discount."""
    load_days()
    study = request_study(new_study(fixed_lots=[lot_id("Lote 1")]))
    for date in sample_days(district, DATE, LAST_DAY).held_back:
        load_demand(HEADER + "Lote 2;José;Setor 2;40;6;8\n", date)
    Sector.objects.filter(name="Setor 2").update(allowed_hours="21:00-06:00")
    worker.execute(study.pk, lambda progress: None)
    study.refresh_from_db()
    findings = Findings(study)
    assert set(study.choosing_days).isdisjoint(study.held_back_days)
    assert findings.after.saving == pytest.approx(-8 * 0.6 * 6)
    assert [lot.property.name for lot in findings.lots_paying_more()] == ["Lote 2"]


def test_a_lot_is_not_given_hours_in_which_it_may_not_run(days):
    Property.objects.filter(name="Lote 2").update(allowed_hours="17:00-06:00")
    assert choices(finished_study()) == {"Lote 1": BY_DAY}


def test_a_lot_that_cannot_be_switched_at_night_is_given_the_day(district):
    """Its two hours cannot end before the quiet hours do, or lie after them."""
    load_days("minutes", HEADER + "Lote 1;Ana;Setor 1;10;9;2\nLote 2;José;Setor 1;10;9;2\n")
    Sector.objects.filter(property__name="Lote 2").update(pump="B")
    Pump.objects.create(property_id=lot_id("Lote 2"), name="B", quiet_hours="21:00-06:00")
    assert choices(finished_study()) == {"Lote 2": BY_DAY}


def test_a_family_that_moves_to_the_day_no_longer_gets_up(district):
    sectors = "".join(f"Lote {lot};F{lot};Setor {sector};50;9;2\n" for lot in (1, 2, 3) for sector in (1, 2))
    load_days(sheet=HEADER + sectors)
    study = finished_study(most_lots=1)
    [moved] = study.lots.exclude(rank=None)
    assert moved.nights_after == 0
    still_up = study.lots.filter(nights_after__gt=0).count()
    counts = Findings(study).counts
    assert counts.up_at_night_before - counts.no_longer_up_at_night + counts.newly_up_at_night == still_up == 2


def test_a_family_with_two_lots_counts_once_and_sleeps_only_if_both_let_it(days):
    """Lote 1 is Ana's, and the others are José's."""
    study = finished_study()
    Property.objects.filter(name="Lote 3").update(farmer=Property.objects.get(name="Lote 2").farmer)
    study.lots.update(nights_before=1, nights_after=0)
    study.lots.filter(property__name="Lote 3").update(nights_after=1)
    counts = Findings(study).counts
    assert counts.up_at_night_before == 2
    assert counts.no_longer_up_at_night == 1


def test_in_a_shortage_more_or_less_water_is_neither_a_rise_nor_a_saving(days, monkeypatch):
    """The plan with the change is made to give Lote 3, whose hours all cost the same, one of its two."""
    Property.objects.filter(name="Lote 3").update(allowed_hours="06:00-08:00")
    plan_day = measuring._plan

    def plan_with_a_cut(problem, on_iteration):
        plan = plan_day(problem, on_iteration)
        if any(BY_DAY in sector.tariff for sector in problem.sectors):
            [small] = [sector for sector in problem.sectors if sector.flow == 5]
            plan.times[small.id] = [Block(0, 60)]
        return plan

    monkeypatch.setattr(measuring, "_plan", plan_with_a_cut)
    findings = Findings(finished_study(fixed_lots=[lot_id("Lote 1"), lot_id("Lote 3")]))
    lots = {lot.property: lot for lot in map(findings.of_lot, findings.lots())}
    assert lots["Lote 3"].m3_after == lots["Lote 3"].m3_before / 2
    assert lots["Lote 3"].saving == 0
    assert findings.after.saving == pytest.approx(7 * 0.6 * 6)


def test_four_weeks_of_weekly_demand_give_each_day_of_the_week_to_both_kinds(district):
    load_demand(date=DATE - 9 * DAY)
    for sector in Sector.objects.all():
        WeeklyDemand.objects.create(sector=sector, weekdays=EVERY_DAY, minutes=60)
    sampled = sample_days(district, DATE, DATE + 27 * DAY)
    assert set(sampled.choosing).isdisjoint(sampled.held_back)
    for dates in sampled:
        assert sorted(date.weekday() for date in dates) == list(range(7))
        assert dates[-1] - dates[0] > 20 * DAY


@pytest.mark.parametrize(("changing", "counts"), [(0, [0]), (3, [0, 1, 2, 3]), (905, [0, 50, 220, 450, 905])])
def test_the_curve_has_the_first_fifty(changing, counts):
    assert curve_counts(changing) == counts


def test_what_cannot_be_studied_is_refused_at_once(days):
    with pytest.raises(RefusalError, match=r"needs two days with demand.*has 1"):
        request_study(new_study(first_day=LAST_DAY, last_day=LAST_DAY + 9 * DAY))
    request_study(new_study())
    with pytest.raises(RefusalError, match="Another study is running"):
        request_study(new_study())
    TariffBand.objects.update(energy_price=1)
    with pytest.raises(RefusalError, match="no discount to move"):
        request_study(new_study())


def test_a_study_whose_demand_is_gone_fails_with_the_cause(days):
    study = request_study(new_study())
    DiscountStudy.objects.update(held_back_days=["2027-05-01"])
    worker.execute(study.pk, lambda progress: None)
    study.refresh_from_db()
    assert study.state == "failed"
    assert "There is no demand for 2027-05-01" in study.error_for_author


def test_after_a_killed_worker_it_goes_on_from_the_last_day_stored(days, reports_at_once, time_machine):
    study = request_study(new_study(fixed_lots=[lot_id("Lote 1")]))
    with pytest.raises(Killed):
        worker.execute(study.pk, kill_after_a_day)
    time_machine.shift(2 * LEASE)
    worker.release_lapsed_studies()
    seen = []
    worker.execute(study.pk, seen.append)
    study.refresh_from_db()
    findings = Findings(study)
    assert min(seen) > 0.7
    assert findings.day_count == 2
    assert float(findings.of_lot(findings.lots()[0]).saving) == pytest.approx(7 * 0.6 * 6)


def test_a_study_that_kills_every_worker_is_given_up(days):
    request_study(new_study())
    DiscountStudy.objects.update(state="running", attempt=MAX_ATTEMPTS, lease_until=timezone.now() - LEASE)
    worker.release_lapsed_studies()
    assert DiscountStudy.objects.get().state == "failed"


@pytest.mark.parametrize(("stops_at", "state", "days_measured"), [(0, "cancelled", 0), (0.72, "done", 1)])
def test_stopping_keeps_the_days_that_are_measured(days, reports_at_once, stops_at, state, days_measured):
    study = request_study(new_study())
    worker.execute(study.pk, lambda progress: stop_study(study) if progress >= stops_at else None)
    study.refresh_from_db()
    assert study.state == state
    assert len(study.measured_dates) == days_measured


def test_the_night_is_issued_while_a_study_holds_the_only_worker(days, monkeypatch):
    monkeypatch.setattr(tasks, "dispatch", lambda run: None)
    study = request_study(new_study())
    tasks.execute_study(study.pk)
    assert Run.objects.get(date=DATE).author == ":night"
    assert Schedule.objects.current(DATE)
    assert DiscountStudy.objects.get().state == "done"


def test_applying_leaves_issued_days_alone_and_later_days_cost_what_the_study_said(days, now):
    study = finished_study()
    issued = issue_day()
    with pytest.raises(RefusalError, match="Choose a date from 2027-03-10 on"):
        apply_study(study, DATE, "maria")
    assert apply_study(study, DATE + DAY, "maria") == 1
    assert not is_outdated(District.objects.get(), issued, now)
    assert float(issue_day(DATE + DAY).cost) == pytest.approx(Findings(study).after.cost)
    assert Change.objects.filter(author="maria", details__in=choices(study)).exists()
    assert apply_study(study, DATE + DAY, "maria") == 0


def test_a_study_after_applying_starts_from_the_new_hours(days):
    apply_study(finished_study(), LAST_DAY + 9 * DAY, "maria")
    assert choices(finished_study()) == {}


def test_a_lot_that_changed_tariff_since_is_not_applied(days):
    first, second = (finished_study(fixed_lots=[lot_id("Lote 1")]) for _ in range(2))
    apply_study(first, DATE, "maria")
    with pytest.raises(RefusalError, match="changed tariff since the study: Lote 2"):
        apply_study(second, DATE + DAY, "maria")
