import shutil
import ssl
import subprocess

import pytest
from aiosmtpd.smtp import AuthResult
from django.utils import timezone

from irrigation.config.environment import mail_server
from scheduling.messages.email import smtp
from scheduling.messages.email.sender import send_due
from scheduling.models import Mail
from tests.factories import DATE
from tests.scheduling.messages.mail_steps import ANA, JOSE, MINUTE, minutes_between_tries, send
from tests.servers import down, missing
from tests.support.pages import words


def test_a_slow_answer_to_a_message_is_waited_for(server, settings):
    Mail.objects.filter(farmer__email=JOSE).delete()
    settings.EMAIL_TIMEOUT = 1
    server.delay_seconds = 1.3
    send_due()
    assert Mail.objects.get().sent_at == timezone.now()
    assert Mail.objects.get().error == ""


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
