import pytest
from django.utils import timezone

from irrigation.district.models import District, Farmer
from scheduling import outbox
from scheduling.models import Mail
from tests.factories import DATE, DAY, SHEET, at, issue_day, load_demand, make_user
from tests.servers import MailServer, down

ANA, JOSE = "ana@district.test", "jose@district.test"


@pytest.fixture
def server(district, settings):
    """A real mail server, with an issued day's two messages waiting for it."""
    District.objects.update(language="en")
    load_demand()
    Farmer.objects.filter(name="Ana").update(email=ANA)
    Farmer.objects.filter(name="José").update(email=JOSE)
    issue_day()
    with MailServer() as made:
        settings.EMAIL_BACKEND = "django.core.mail.backends.smtp.EmailBackend"
        settings.EMAIL_HOST, settings.EMAIL_PORT = "127.0.0.1", made.port
        settings.DEFAULT_FROM_EMAIL, settings.PUBLIC_URL = "office@district.test", "https://district.example"
        yield made


def send(server):
    server.received.clear()
    outbox.send_due()
    return {message["To"]: message for message in server.received}


def test_each_farmer_gets_their_own_order_and_link_once(server):
    sent = send(server)
    assert (len(server.received), set(sent)) == (2, {ANA, JOSE})
    text = sent[ANA].get_content()
    assert ("Lote 1" in text, "Lote 2" in text) == (True, False)
    assert f"https://district.example/f/{Farmer.objects.get(name='Ana').link_key}" in text
    assert send(server) == {}


def test_a_new_version_is_told_to_those_whose_order_changed(server):
    send(server)
    load_demand(SHEET.replace(";9;3", ";9;2"))
    issue_day(keeps_orders=True)
    sent = send(server)
    assert list(sent) == [JOSE]
    assert "CHANGED" in sent[JOSE]["Subject"]


def test_an_order_that_changed_before_it_left_is_sent_once(server):
    load_demand(SHEET.replace(";9;3", ";9;2"))
    issue_day(keeps_orders=True)
    send(server)
    assert sorted(message["To"] for message in server.received) == [ANA, JOSE]


def test_a_server_that_is_down_costs_no_attempt(server, time_machine):
    with down(server):
        outbox.send_due()
    assert [(mail.attempts, bool(mail.error)) for mail in Mail.objects.all()] == [(0, True)] * 2
    assert send(server) == {}
    time_machine.shift(outbox.SERVER_PAUSE)
    assert set(send(server)) == {ANA, JOSE}
    assert set(Mail.objects.values_list("error", flat=True)) == {""}


def test_a_refused_address_holds_up_no_other_and_is_given_up(server, time_machine):
    server.refused.add(ANA)
    assert list(send(server)) == [JOSE]
    refused = Mail.objects.filter(farmer__email=ANA)
    while due_at := refused.get().due_at:
        time_machine.move_to(due_at, tick=False)
        assert send(server) == {}
    assert (refused.get().attempts, refused.get().sent_at) == (outbox.MAX_ATTEMPTS, None)
    assert "No such mailbox" in refused.get().error


def test_an_order_whose_day_is_over_is_not_sent(server, time_machine):
    time_machine.move_to(at(6, date=DATE + DAY), tick=False)
    assert send(server) == {}
    assert not outbox.due_mail().exists()


def test_with_no_mail_server_the_messages_wait_and_say_why(server, settings):
    settings.EMAIL_HOST = ""
    assert send(server) == {}
    waiting = Mail.objects.filter(due_at__gt=timezone.now())
    assert [mail.error for mail in waiting] == ["No mail server is set."] * 2


def test_operators_are_told_first_and_once(server):
    make_user(email="maria@district.test")
    make_user("gone", email="gone@district.test", is_active=False)
    for _ in range(2):
        outbox.tell_operators(DATE, "failed", "It failed.")
    sent = send(server)
    assert (len(server.received), server.received[0]["To"]) == (3, "maria@district.test")
    assert sent["maria@district.test"].get_content().split()[:2] == ["It", "failed."]


def test_names_stay_text_in_the_headers_and_the_body(server):
    District.objects.update(name='<b>Zé & "Filhos"</b>, Bcc: x@district.test')
    message = send(server)[ANA]
    assert message["Subject"].strip().startswith('<b>Zé & "Filhos"</b>, Bcc: x@district.test: your order')
    assert (message["Bcc"], message.get_content_type(), len(server.received)) == (None, "text/plain", 2)
