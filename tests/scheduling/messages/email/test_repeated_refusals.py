import pytest
from django.utils import timezone

from scheduling.messages import outbox
from scheduling.messages.email.pauses import current_pause
from scheduling.messages.email.sender import send_due
from scheduling.models import Mail, Schedule
from tests.factories import DATE
from tests.scheduling.messages.mail_steps import ANA, JOSE, MINUTE, next_try, send

ADDRESSES = [f"operator{number}@district.test" for number in range(5)]
EVERYBODY = {ANA, JOSE, *ADDRESSES}
DENIED = "554 5.7.1 Client host rejected: Access denied"


def queue(addresses):
    """These leave before the farmers' two."""
    for address in addresses:
        Mail.objects.create(date=DATE, address=address, topic="failed", text="It failed.")


@pytest.mark.parametrize(
    "answer",
    [
        "550 5.1.1 <ana@district.test>: Recipient address rejected: user quota exceeded",
        "552 User has exceeded quota",
        "550 Quota exceeded",
        "452 Quota exceeded",
        "552 5.2.2 Over quota, try sending later",
        "550 Recipient has had too many messages from this sender",
        "554 5.7.1 Recipient address rejected: Relay access denied",
    ],
)
def test_one_recipients_refusal_holds_up_nobody(server, answer):
    server.answers[ANA] = answer
    assert list(send(server)) == [JOSE]
    assert current_pause() is None


@pytest.mark.parametrize("answer", ["550 5.1.1 Unknown", "552 5.2.2 Full", "550 Unknown recipient"])
def test_refusals_that_name_the_recipient_never_add_up(server, answer):
    queue(ADDRESSES)
    server.answers = dict.fromkeys(ADDRESSES, answer)
    assert set(send(server)) == {ANA, JOSE}


@pytest.mark.parametrize(
    ("command", "answer"),
    [
        ("RCPT", DENIED),
        ("DATA", "550 5.4.6 Unusual sending activity"),
        ("RCPT", "550 5.7.1 Limite de envio de mensagens excedido"),
        ("RCPT", "550 Quota exceeded"),
        ("DATA", "550 5.1.8 Access denied, bad outbound sender"),
        ("RCPT", "554 5.7.1 <ana@district.test>: Recipient address rejected: You have exceeded your quota."),
    ],
)
def test_the_same_refusal_of_three_recipients_pauses_all_mail_and_loses_none(server, time_machine, command, answer):
    queue(ADDRESSES)
    server.answers[command] = answer
    send_due()
    assert len(server.senders) == 3
    assert current_pause().until == timezone.now() + 15 * MINUTE
    for _ in range(8):
        time_machine.move_to(next_try(), tick=False)
        send_due()
    server.answers.clear()
    time_machine.shift(120 * MINUTE)
    assert set(send(server)) == EVERYBODY


def test_answers_that_differ_in_a_queue_id_are_the_same(server):
    queue(ADDRESSES)
    server.answers = {address: f"550 Bloqueado id=7f{number}" for number, address in enumerate(ADDRESSES)}
    assert send(server) == {}
    assert "check the district's mail account" in current_pause().error


def test_a_message_that_leaves_starts_the_count_again(server):
    queue(ADDRESSES)
    server.answers = dict.fromkeys([*ADDRESSES[:2], *ADDRESSES[3:]], DENIED)
    assert set(send(server)) == {ADDRESSES[2], ANA, JOSE}


def test_three_messages_to_one_address_count_once(server):
    queue([ADDRESSES[0]] * 3)
    server.answers[ADDRESSES[0]] = DENIED
    assert set(send(server)) == {ANA, JOSE}


def test_refusals_add_up_across_connections_and_revive_no_replaced_message(server, time_machine):
    server.answers["RCPT"] = DENIED
    send_due()
    outbox.tell_farmers(Schedule.objects.current(DATE), None)
    queue(ADDRESSES[:1])
    send_due()
    assert current_pause() is not None
    server.answers.clear()
    time_machine.shift(15 * MINUTE)
    send_due()
    assert sorted(message["To"] for message in server.received) == [ANA, JOSE, ADDRESSES[0]]


def test_three_bad_addresses_pause_the_others_only_once(server, time_machine):
    queue(ADDRESSES[:3])
    server.answers = dict.fromkeys(ADDRESSES[:3], "550 Usuario desconhecido")
    send_due()
    time_machine.shift(15 * MINUTE)
    assert set(send(server)) == {ANA, JOSE}
    assert current_pause() is None
