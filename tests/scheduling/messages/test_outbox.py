from scheduling.messages import outbox
from tests.factories import DATE, SHEET, issue_day, load_demand, make_user
from tests.scheduling.messages.mail_steps import ANA, JOSE, sell_second_property, send


def test_a_new_version_is_told_to_those_whose_order_changed(server):
    send(server)
    load_demand(SHEET.replace(";9;3", ";9;2"))
    issue_day()
    sent = send(server)
    assert list(sent) == [JOSE]
    assert "CHANGED" in sent[JOSE]["Subject"]


def test_a_new_version_tells_the_seller_and_gives_the_buyer_a_first_order(server):
    send(server)
    sell_second_property()
    issue_day()
    sent = send(server)
    assert set(sent) == {JOSE, "rita@district.test"}
    assert "CHANGED" not in sent["rita@district.test"]["Subject"]


def test_an_order_that_changed_before_it_left_is_sent_once(server):
    load_demand(SHEET.replace(";9;3", ";9;2"))
    issue_day()
    send(server)
    assert sorted(message["To"] for message in server.received) == [ANA, JOSE]


def test_operators_are_told_first_and_once(server):
    make_user(email="maria@district.test")
    make_user("gone", email="gone@district.test", is_active=False)
    for _ in range(2):
        outbox.tell_operators(DATE, "failed", "It failed.")
    sent = send(server)
    assert len(server.received) == 3
    assert server.received[0]["To"] == "maria@district.test"
    assert sent["maria@district.test"].get_content().split()[:2] == ["It", "failed."]
