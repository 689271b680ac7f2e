from unittest.mock import Mock

import pytest

from irrigation.access.tokens import create_token
from irrigation.district.models import Event, Farmer
from irrigation.refusal import RefusalError
from tests.factories import DATE, DAY, at, issue_day
from tests.support.api import Api
from tests.support.events import current, do_queued_runs, lot, times
from tests.support.schedules import A1, A2, B1, issue_by_hand, sector

CANCEL = f"schedules/{DATE}/cancel/"
WHY = {"reason": "The intake is blocked"}


def test_a_cancelled_day_keeps_only_what_has_begun(api, schedule, time_machine):
    issue_by_hand({B1: [2, 3, 4]})
    time_machine.move_to(at(8, 10), tick=False)
    response = api.send(CANCEL, WHY)
    assert response.status_code == 201
    answer = response.json()
    assert [answer[name] for name in ("version", "volume_m3", "unserved_m3", "called_off_m3")] == [3, 30, 0, 140]
    assert WHY["reason"] in answer["reason"]
    assert not answer["is_outdated"]
    assert times() == {A1: [], A2: [], B1: [(120, 180)]}


def test_a_cancellation_that_cannot_be_issued_at_once_is_given_to_a_run(api, schedule, monkeypatch):
    """No change to the register is known to cause this, so the refusal is put in."""
    dispatched = []
    monkeypatch.setattr("scheduling.api.events.dispatch", dispatched.append)
    monkeypatch.setattr("scheduling.events.new_versions.issue", Mock(side_effect=RefusalError("Refused")))
    response = api.send(CANCEL, WHY)
    assert response.status_code == 202
    assert [run.pk for run in dispatched] == [response.json()["id"]]
    assert current().version == 1

    do_queued_runs()
    assert times() == {A1: [], A2: [], B1: []}
    assert current().called_off_m3 == 170
    assert WHY["reason"] in current().reason


def test_cancelling_again_does_no_harm(api, schedule):
    api.send(CANCEL, WHY)
    assert api.send(CANCEL, WHY).status_code == 200
    assert current().version == 2


def test_planning_again_does_not_undo_it(api, schedule):
    api.send(CANCEL, WHY)
    assert issue_day(keeps_orders=False).minutes == 0


def test_cancelling_needs_a_reason_an_issued_day_and_an_hour_left(api, schedule, time_machine):
    assert api.send(CANCEL, {}).status_code == 400
    assert api.send(f"schedules/{DATE + DAY}/cancel/", WHY).status_code == 409
    time_machine.move_to(at(5, 10, DATE + DAY), tick=False)
    assert api.send(CANCEL, WHY).status_code == 409
    assert not Event.objects.exists()


def test_a_viewer_cannot_cancel(schedule):
    assert Api(create_token("board", "viewer", "maria")).send(CANCEL, WHY).status_code == 403


def test_an_event_is_recorded_once_listed_and_taken_back(api, schedule):
    body = {"kind": "pump-broken", "property": lot("Lote 2").pk, "first_day": str(DATE), "last_day": str(DATE)}
    assert [api.send("events/", body).status_code for _attempt in range(2)] == [201, 200]
    assert times()[B1] == []
    [event] = api.read("events/?kind=pump-broken").json()["results"]
    assert api.send(f"events/{event['id']}/", method="delete").status_code == 204
    assert current().minutes == schedule.minutes


@pytest.mark.parametrize(
    ("body", "fault"),
    [
        ({"kind": "rain"}, "first_day: This kind of event needs it."),
        ({"kind": "rain", "first_day": str(DATE), "property": "own"}, "property: This kind of event does not take it."),
        ({"kind": "lot-sold", "first_day": str(DATE), "property": "own", "buyer": "Ana"}, "holds the lot already"),
        (
            {
                "kind": "pump-broken",
                "first_day": str(DATE),
                "last_day": str(DATE),
                "property": "own",
                "sector": "other",
            },
            "sector: It belongs to another lot.",
        ),
    ],
)
def test_a_wrong_event_is_refused_with_its_cause(api, schedule, body, fault):
    ids = {"own": lot("Lote 1").pk, "other": sector(B1).get().pk, "Ana": Farmer.objects.get(name="Ana").pk}
    response = api.send("events/", {name: ids.get(value, value) for name, value in body.items()})
    assert response.status_code == 400
    assert fault in response.json()["detail"]
