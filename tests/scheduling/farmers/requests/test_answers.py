import pytest
from django.core.exceptions import ValidationError
from django.utils import timezone

from irrigation.access import audit
from irrigation.access.models import Change
from irrigation.district.day_demand import demand_before_requests
from irrigation.district.imports.demand_import import import_demand
from irrigation.district.imports.uploads import SentFile
from irrigation.district.models import DayDemand, District, Farmer, Property, WaterRequest
from irrigation.district.reused_demand import reuse_demand
from irrigation.district.sheet_exports import demand_table
from irrigation.refusal import RefusalError
from irrigation.spreadsheets.writers import WRITERS
from scheduling.farmers.erasure import erase_farmer
from scheduling.farmers.personal_data import personal_data
from scheduling.farmers.requests.answers import (
    MOST_BY_A_FARMER,
    RATE_SPAN,
    TooManyRequestsError,
    accept_request,
    refuse_overdue_requests,
    refuse_request,
    withdraw_request,
)
from scheduling.models import Mail
from tests.factories import DATE, DAY, SHEET, at, issue_day, load_demand, make_user
from tests.support.demand import FRIDAY, SATURDAY, THURSDAY, WEDNESDAY, ask, hours, load_weekly, type_hours
from tests.support.schedules import A1, A2, B1, canal_for, sector


@pytest.fixture(autouse=True)
def _week(district):
    load_weekly()


@pytest.fixture
def waiting():
    """Lote 1's sectors take turns in its canal, and ask for 6 of its 24 hours."""
    canal_for("Lote 1", capacity_m3h=20)
    request = ask(A1, "set", 23)
    assert request.state == "pending"
    return request


def test_requests_apply_in_turn_on_their_days_alone():
    ask("Lote 1", "skip", first=DATE, last=WEDNESDAY)
    ask(A1, "extra", 1, first=WEDNESDAY, last=THURSDAY)
    ask(B1, "set", 2, first=SATURDAY)
    assert hours(DATE) == {A1: 0, A2: 0, B1: 3}
    assert hours(WEDNESDAY) == {A1: 1, B1: 3}
    assert hours(THURSDAY) == {A1: 5, A2: 2, B1: 3}
    assert hours(FRIDAY) == {A1: 4, B1: 3}
    assert hours(SATURDAY) == {B1: 2}


def test_neither_an_import_nor_typing_undoes_a_request():
    ask("Lote 2", "skip")
    report = load_demand()
    type_hours(B1, 5)
    assert hours()[B1] == 0
    assert "accepted requests still change this file's hours (1): Lote 2." in report.warnings[0]


def test_a_reused_day_does_not_repeat_a_request():
    load_demand(SHEET + "Lote 3;;Setor 1;5;1,5;2\n")
    ask("Lote 3", "skip")
    reuse_demand(WEDNESDAY, DayDemand.objects.get(date=DATE))
    assert hours(WEDNESDAY)["Lote 3 / Setor 1"] == 2


def test_a_day_that_is_exported_and_sent_back_does_not_get_its_extra_time_twice():
    ask(A1, "extra", 1)
    report = send_the_export_back()
    assert hours()[A1] == 5
    assert "so they are counted once" in report.warnings[0]


def send_the_export_back():
    return import_demand(SentFile(WRITERS["csv"](demand_table(DATE)), "day.csv", "maria"), DATE)


def test_a_skip_that_is_exported_and_sent_back_is_not_repeated_on_a_reused_day():
    ask("Lote 1", "skip")
    send_the_export_back()
    reuse_demand(WEDNESDAY, DayDemand.objects.get(date=DATE))
    assert hours(WEDNESDAY)[A1] == 4


def test_extra_time_is_added_to_a_new_sheet_that_happens_to_ask_as_much():
    ask(A1, "extra", 1)
    load_demand(SHEET.replace(";4\n", ";5\n").replace(";3\n", ";1\n"))
    assert hours()[A1] == 6


def test_the_file_of_the_demand_tab_can_be_corrected_and_sent_back(operator):
    ask(A1, "extra", 1)
    ask(A2, "skip")
    sheet = operator.get(f"/days/{DATE}/demand.csv").getvalue().decode("utf-8-sig")
    load_demand(sheet.replace(";9;3", ";9;1"))
    assert hours() == {A1: 5, A2: 0, B1: 1}
    assert demand_before_requests(DATE)[sector(A2).get().pk].minutes == 120


def test_extra_time_in_whole_hours_adds_to_the_hours_that_are_planned():
    load_demand(SHEET.replace(";4\n", ";1:30\n"))
    ask(A1, "extra", 0.5)
    assert issue_day().hours == 3 + 2 + 3


def test_a_withdrawal_leaves_the_days_that_are_over(time_machine):
    request = ask("Lote 2", "skip", last=THURSDAY)
    time_machine.move_to(at(12, date=WEDNESDAY), tick=False)
    withdraw_request(request, "maria", timezone.now())
    assert [hours(date)[B1] for date in (DATE, WEDNESDAY, THURSDAY)] == [0, 3, 3]


def test_a_request_lapses_when_the_lot_changes_hands():
    ask("Lote 2", "skip")
    report = load_demand(SHEET.replace("José", "Beatriz"))
    assert hours()[B1] == 3
    assert "no longer hold, as they changed hands (1): Lote 2." in report.warnings[-1]


def test_a_request_ends_on_the_day_of_a_sale():
    ask("Lote 2", "skip", last=THURSDAY)
    Property.objects.filter(name="Lote 2").update(buyer=Farmer.objects.create(name="Bia"), sold_from=WEDNESDAY)
    assert [hours(date)[B1] for date in (DATE, WEDNESDAY)] == [0, 3]
    ask(B1, "set", 1, first=THURSDAY)
    assert hours(THURSDAY)[B1] == 1
    with pytest.raises(ValidationError, match="changes hands"):
        ask("Lote 2", "skip", last=THURSDAY)


@pytest.mark.parametrize(
    ("arguments", "fault"),
    [
        ({"name": A1, "kind": "skip", "first": DATE - 2 * DAY}, "from 2027-03-08 to 2027-03-23"),
        ({"name": A1, "kind": "skip", "last": DATE + 15 * DAY}, "from 2027-03-08 to 2027-03-23"),
        ({"name": A1, "kind": "skip", "first": WEDNESDAY, "last": DATE}, "The end comes before the start"),
        ({"name": "Lote 1", "kind": "set", "hours": 1}, "which sector"),
        ({"name": A1, "kind": "extra"}, "how long"),
        ({"name": A1, "kind": "extra", "hours": 0}, "how long"),
        ({"name": A1, "kind": "set", "hours": 25}, "how long"),
    ],
)
def test_a_request_that_makes_no_sense_is_not_stored(arguments, fault):
    with pytest.raises(ValidationError, match=fault):
        ask(**arguments)
    assert not WaterRequest.objects.exists()


def test_a_farmer_is_limited_lot_by_lot_and_for_an_hour(time_machine):
    for _number in range(MOST_BY_A_FARMER):
        ask(A1, "skip", author=audit.FARMER)
    with pytest.raises(TooManyRequestsError):
        ask(A2, "skip", author=audit.FARMER)
    assert ask(B1, "skip", author=audit.FARMER).state == "accepted"
    assert ask(A2, "skip").state == "accepted"
    time_machine.shift(RATE_SPAN)
    assert ask(A2, "skip", author=audit.FARMER).state == "accepted"


def test_the_switch_stops_farmers_and_not_operators():
    District.objects.update(takes_requests=False)
    with pytest.raises(RefusalError, match="does not take requests"):
        ask(A1, "skip", author=audit.FARMER)
    assert ask(A1, "skip").state == "accepted"


def test_where_versions_need_approval_a_farmer_waits_for_an_issued_day():
    District.objects.update(issues_by_itself=False)
    make_user(email="maria@district.test")
    issue_day()
    assert ask(A1, "skip", author=audit.FARMER).state == "pending"
    assert ask(A1, "skip", first=WEDNESDAY, author=audit.FARMER).state == "accepted"
    assert Mail.objects.get(topic="requests").address == "maria@district.test"


def test_a_waiting_request_changes_nothing_until_it_is_accepted(waiting, now):
    assert hours()[A1] == 4
    accept_request(waiting, "joão", now)
    assert hours()[A1] == 23
    trail = Change.objects.filter(subject=f"pedido {waiting.pk}, de {A1}").order_by("pk")
    assert [entry.author for entry in trail] == ["maria", "joão"]
    with pytest.raises(RefusalError, match="no longer waiting"):
        refuse_request(waiting, "maria", "", now)


def test_an_operator_cannot_promise_what_has_since_been_promised_to_another(waiting, now):
    assert ask(A2, "extra", 1).state == "accepted"
    with pytest.raises(RefusalError, match="cannot be promised"):
        accept_request(waiting, "joão", now)
    assert WaterRequest.objects.get(pk=waiting.pk).state == "pending"


def test_a_request_that_nobody_answers_is_refused_when_its_days_are_over(waiting):
    refuse_overdue_requests(at(5, date=WEDNESDAY))
    assert WaterRequest.objects.get().state == "pending"
    refuse_overdue_requests(at(6, date=WEDNESDAY))
    assert WaterRequest.objects.get().state == "refused"


def test_a_farmers_requests_are_exported_and_their_name_is_erased_from_them(waiting, now):
    farmer = Farmer.objects.get(name="Ana")
    farmer.name = "Ana Souza"
    farmer.save()
    refuse_request(waiting, "maria", "Ana Souza desistiu", now)
    assert [row["reason"] for row in personal_data(farmer, "maria")["requests"]] == ["Ana Souza desistiu"]
    erase_farmer(farmer, "maria")
    assert "Souza" not in WaterRequest.objects.get().reason
    assert not Change.objects.filter(details__contains="Souza").exists()
