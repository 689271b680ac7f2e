import datetime as dt
import shutil
import ssl
import subprocess

import pytest
from aiosmtpd.smtp import AuthResult
from django.utils import timezone

from irrigation.config.environment import mail_server
from irrigation.district.models import District, Farmer, Property
from scheduling.messages import outbox
from scheduling.messages.email import smtp
from scheduling.messages.email.sender import send_due
from scheduling.models import Mail, Schedule
from tests.factories import DATE, DAY, SHEET, at, issue_day, load_demand, make_user
from tests.servers import MailServer, down, missing
from tests.support.pages import words

ANA, JOSE = "ana@district.test", "jose@district.test"
MINUTE = dt.timedelta(minutes=1)
DAY_ENDS = at(6, date=DATE + DAY)


@pytest.fixture
def server(district, settings):
    """A real mail server, with an issued day's two messages waiting for it."""
    District.objects.update(language="en")
    load_demand()
    Farmer.objects.filter(name="Ana").update(email=ANA)
    Farmer.objects.filter(name="José").update(email=JOSE)
    issue_day()
    with MailServer() as made:
        settings.EMAIL_HOST, settings.EMAIL_PORT = "127.0.0.1", made.port
        settings.DEFAULT_FROM_EMAIL, settings.PUBLIC_URL = "office@district.test", "https://district.example"
        yield made


def send(server):
    server.received.clear()
    send_due()
    return {message["To"]: message for message in server.received}


def next_try():
    return Mail.objects.exclude(due_at=None).earliest("due_at").due_at


def minutes_between_tries(time_machine, count):
    pauses = []
    for _ in range(count):
        send_due()
        pauses.append((next_try() - timezone.now()) / MINUTE)
        time_machine.move_to(next_try(), tick=False)
    return pauses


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
    issue_day()
    sent = send(server)
    assert list(sent) == [JOSE]
    assert "CHANGED" in sent[JOSE]["Subject"]


def sell_lot_2():
    Property.objects.filter(name="Lote 2").update(farmer=Farmer.objects.create(name="Rita", email="rita@district.test"))


def test_a_waiting_message_does_not_give_the_seller_the_lots_times(server):
    sell_lot_2()
    text = send(server)[JOSE].get_content()
    assert text.startswith("Lote 2 is no longer registered in your name")
    assert "turn on" not in text


def test_a_new_version_tells_the_seller_and_gives_the_buyer_a_first_order(server):
    send(server)
    sell_lot_2()
    issue_day()
    sent = send(server)
    assert set(sent) == {JOSE, "rita@district.test"}
    assert "CHANGED" not in sent["rita@district.test"]["Subject"]


def test_an_order_that_changed_before_it_left_is_sent_once(server):
    load_demand(SHEET.replace(";9;3", ";9;2"))
    issue_day()
    send(server)
    assert sorted(message["To"] for message in server.received) == [ANA, JOSE]


def test_a_server_that_is_down_costs_no_attempt(server, time_machine):
    with down(server):
        send_due()
    assert [(mail.attempts, bool(mail.error)) for mail in Mail.objects.all()] == [(0, True)] * 2
    assert send(server) == {}
    time_machine.shift(MINUTE / 2)
    assert set(send(server)) == {ANA, JOSE}
    assert set(Mail.objects.values_list("error", flat=True)) == {""}


def test_a_refused_address_holds_up_no_other_and_is_not_tried_again(server):
    server.refused.add(ANA)
    assert list(send(server)) == [JOSE]
    refused = Mail.objects.get(farmer__email=ANA)
    assert refused.due_at is None
    assert refused.sent_at is None
    assert refused.error == "The mail server refused the message: 550 No such mailbox"


@pytest.mark.parametrize(
    ("command", "answer"),
    [
        ("RCPT", "550 5.1.1 <quota@district.test>: no such user"),
        ("RCPT", "552 5.2.2 The email account that you tried to reach is over quota"),
        ("RCPT", "552 Mailbox quota exceeded"),
        ("DATA", "552 5.3.4 Message size limit exceeded"),
        ("DATA", "554 5.7.1 Rejected as spam"),
    ],
)
def test_a_final_answer_about_a_message_ends_it(server, command, answer):
    server.answers[command] = answer
    send_due()
    assert list(Mail.objects.values_list("due_at", "sent_at")) == [(None, None)] * 2


@pytest.mark.parametrize(
    ("command", "answer"),
    [("RCPT", "450 4.2.0 Greylisted"), ("RCPT", "452 4.2.2 Over quota"), ("DATA", "451 4.3.0 Try again")],
)
def test_a_passing_answer_about_a_message_has_it_tried_later(server, time_machine, command, answer):
    server.answers[command] = answer
    assert minutes_between_tries(time_machine, 6) == [2, 4, 8, 16, 30, 30]
    server.answers.clear()
    assert set(send(server)) == {ANA, JOSE}


@pytest.mark.parametrize(
    ("command", "answer"),
    [
        ("DATA", "550 5.4.5 Daily user sending quota exceeded."),
        ("MAIL", "550 5.4.5 Daily user sending limit exceeded."),
        ("DATA", "554 5.2.0 STOREDRV.Submission.Exception:SubmissionQuotaExceededException"),
        ("RCPT", "554 5.7.1 <ana@district.test>: Recipient address rejected: You have exceeded your quota."),
        ("RCPT", "451 4.7.1 Ratelimit exceeded"),
        ("RCPT", "554 5.7.1 Relay access denied"),
        ("MAIL", "530 5.7.0 Authentication required"),
        ("MAIL", "553 5.7.1 Not owned by this user"),
    ],
)
def test_an_answer_about_the_account_pauses_all_mail_and_loses_none(server, time_machine, command, answer):
    server.answers[command] = answer
    assert minutes_between_tries(time_machine, 5) == [15, 30, 60, 120, 120]
    assert len(server.senders) == 5
    server.answers.clear()
    assert set(send(server)) == {ANA, JOSE}


@pytest.mark.parametrize(("command", "answer"), [("MAIL", "451 Busy"), ("RCPT", "421 4.4.5 Server busy")])
def test_a_busy_server_is_soon_tried_again(server, time_machine, command, answer):
    server.answers[command] = answer
    assert minutes_between_tries(time_machine, 7) == [0.5, 1, 2, 4, 8, 10, 10]


def test_new_mail_waits_out_the_accounts_pause(server):
    server.answers["DATA"] = "550 5.4.5 Daily user sending quota exceeded."
    send_due()
    make_user(email="maria@district.test")
    outbox.tell_operators(DATE, "failed", "It failed.")
    send_due()
    assert len(server.senders) == 1


def test_a_message_that_leaves_makes_the_next_pause_short_again(server, time_machine):
    server.answers["MAIL"] = "451 Busy"
    minutes_between_tries(time_machine, 3)
    server.answers.clear()
    send_due()
    outbox.tell_farmers(Schedule.objects.current(DATE), None)
    server.answers["MAIL"] = "451 Busy"
    assert minutes_between_tries(time_machine, 1) == [0.5]


def test_a_message_is_tried_until_its_day_is_over(server, time_machine):
    Mail.objects.filter(farmer__email=JOSE).delete()
    server.answers["RCPT"] = "450 Greylisted"
    while Mail.objects.get().due_at:
        last_try = timezone.now()
        time_machine.move_to(next_try(), tick=False)
        send_due()
    assert DAY_ENDS - 30 * MINUTE <= last_try < DAY_ENDS
    assert Mail.objects.get().error == (
        "Its day was over before it could be sent. The mail server asked to try later: 450 Greylisted"
    )


def test_a_clock_that_was_set_back_does_not_hold_mail(server, time_machine):
    server.answers["MAIL"] = "451 Busy"
    send_due()
    server.answers.clear()
    time_machine.shift(-180 * MINUTE)
    assert set(send(server)) == {ANA, JOSE}


def test_a_slow_answer_to_a_message_is_waited_for(server, settings):
    Mail.objects.filter(farmer__email=JOSE).delete()
    settings.EMAIL_TIMEOUT, server.delay_seconds = 1, 1.3
    send_due()
    assert list(Mail.objects.values_list("sent_at", "error")) == [(timezone.now(), "")]


def test_a_message_that_is_never_confirmed_is_not_sent_twice(server, operator, time_machine, monkeypatch):
    monkeypatch.setattr(smtp, "ACCEPTANCE_SECONDS", 0.2)
    with server.holding_its_answers():
        send_due()
    time_machine.shift(60 * MINUTE)
    send_due()
    assert sorted(message["To"] for message in server.received) == [ANA, JOSE]
    assert words(operator.get(f"/days/{DATE}/orders/")).count("not confirmed") == 2


def test_a_server_that_hangs_up_on_a_message_gets_it_three_times_at_most_under_one_id(server, time_machine):
    Mail.objects.filter(farmer__email=JOSE).delete()
    server.answers["DATA"] = server.HANG_UP
    for _ in range(5):
        send_due()
        time_machine.shift(10 * MINUTE)
    assert len(server.received) == 3
    assert len({message["Message-ID"] for message in server.received}) == 1


@pytest.fixture(scope="module")
def certificate(tmp_path_factory):
    """A file with a key, and a certificate for loopback that is its own authority."""
    if not shutil.which("openssl"):
        missing("openssl is not installed")
    folder = tmp_path_factory.mktemp("tls")
    key = ["-newkey", "ec", "-pkeyopt", "ec_paramgen_curve:prime256v1", "-nodes", "-keyout", "key.pem"]
    names = ["-subj", "/CN=localhost", "-addext", "subjectAltName=IP:127.0.0.1"]
    command = ["openssl", "req", "-x509", *key, *names, "-out", "certificate.pem"]
    subprocess.run(command, cwd=folder, check=True, capture_output=True)
    (folder / "both.pem").write_text((folder / "key.pem").read_text() + (folder / "certificate.pem").read_text())
    return folder / "both.pem"


@pytest.fixture
def secure(server, certificate, settings, monkeypatch):
    """Puts the server behind TLS and the login of `office`, and points the settings at it as a user's URL would."""

    def restart(scheme, password="secret", typed="secret", **options):
        def authenticate(_server, _session, _envelope, _mechanism, given):
            server.logins.append(given)
            return AuthResult(success=(given.login, given.password) == (b"office", password.encode()), handled=False)

        context = ssl.create_default_context(ssl.Purpose.CLIENT_AUTH)
        context.load_cert_chain(certificate)
        with down(server):
            server.logins = []
            server.options = {"authenticator": authenticate, "auth_required": True, **options}
            if scheme == "smtps":  # aiosmtpd knows of TLS only when it comes by STARTTLS
                server.options |= {"ssl_context": context, "auth_require_tls": False}
            else:
                server.options |= {"tls_context": context, "require_starttls": True}
        monkeypatch.setenv("SSL_CERT_FILE", str(certificate))
        monkeypatch.setenv("IRRIGATION_MAIL_FROM", "office@district.test")
        monkeypatch.setenv("IRRIGATION_SMTP_URL", f"{scheme}://office:{typed}@127.0.0.1:{server.port}")
        account = mail_server()
        settings.EMAIL_HOST_USER, settings.EMAIL_HOST_PASSWORD = account["user"], account["password"]
        settings.EMAIL_USE_TLS, settings.EMAIL_USE_SSL = scheme == "smtp+tls", scheme == "smtps"

    return restart


@pytest.mark.filterwarnings("ignore:Requiring AUTH while not requiring TLS")
@pytest.mark.parametrize("scheme", ["smtp+tls", "smtps"])
@pytest.mark.parametrize("not_offered", ["PLAIN", "LOGIN"])
@pytest.mark.parametrize(("password", "typed"), [("p@ss/1", "p%40ss%2F1"), ("irrigação€", "irriga%C3%A7ão€")])
def test_mail_leaves_over_tls_with_a_login(server, secure, scheme, not_offered, password, typed):
    secure(scheme, password, typed, auth_exclude_mechanism=[not_offered])
    assert set(send(server)) == {ANA, JOSE}


@pytest.mark.parametrize("typed", ["wrong", "errada-ç"])
def test_a_refused_login_is_tried_less_and_less_often(server, secure, time_machine, typed):
    secure("smtp+tls", typed=typed)
    assert minutes_between_tries(time_machine, 3) == [15, 30, 60]
    assert Mail.objects.first().error.startswith("The mail server refused the login: 535")


def test_a_corrected_password_is_tried_at_once(server, secure, settings):
    secure("smtp+tls", typed="wrong")
    assert send(server) == {}
    settings.EMAIL_HOST_PASSWORD = "secret"
    assert set(send(server)) == {ANA, JOSE}


def test_a_server_that_cannot_take_a_password_beyond_ascii_is_said_to_be_so(server, secure):
    secure("smtp+tls", "maçã", "maçã", auth_exclude_mechanism=["PLAIN", "LOGIN"])
    send_due()
    assert "a password that is not ASCII" in Mail.objects.first().error


def test_a_certificate_that_is_not_trusted_gets_no_password(server, secure, monkeypatch):
    secure("smtp+tls")
    monkeypatch.delenv("SSL_CERT_FILE")
    send_due()
    assert server.logins == []
    assert "certificate verify failed" in Mail.objects.first().error


def mail_status(client):
    return {key: value for key, value in client.get("/status").json().items() if key.startswith("mail")}


def test_delayed_mail_shows_on_the_day_and_in_the_status_until_it_leaves(server, operator, time_machine):
    server.answers["DATA"] = "550 5.4.5 Daily user sending quota exceeded."
    minutes_between_tries(time_machine, 1)
    page = words(operator.get(f"/days/{DATE}/"))
    assert "2 e-mails have not left yet." in page
    assert "The account has reached its limit of messages: 550 5.4.5" in page
    assert mail_status(operator) == {"mail": False, "mail_delayed": 2, "mail_failed": 0}
    server.answers.clear()
    send_due()
    assert "not left" not in words(operator.get(f"/days/{DATE}/"))
    assert mail_status(operator) == {"mail": True, "mail_delayed": 0, "mail_failed": 0}


def test_refused_mail_shows_until_a_later_message_takes_its_place(server, operator):
    server.refused.add(ANA)
    send_due()
    assert "1 e-mail failed." in words(operator.get(f"/days/{DATE}/"))
    assert mail_status(operator) == {"mail": False, "mail_delayed": 0, "mail_failed": 1}
    outbox.tell_farmers(Schedule.objects.current(DATE), None)
    assert mail_status(operator)["mail_failed"] == 0


def test_mail_that_nobody_tries_to_send_shows_after_a_while(server, client, time_machine):
    assert mail_status(client)["mail"]
    time_machine.shift(16 * MINUTE)
    assert mail_status(client)["mail_delayed"] == 2


def test_a_district_with_no_mail_server_sees_no_alarm(server, operator, settings):
    settings.EMAIL_HOST = ""
    send_due()
    assert "not left" not in words(operator.get(f"/days/{DATE}/"))
    assert mail_status(operator) == {"mail": True, "mail_delayed": 0, "mail_failed": 0}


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
