"""Django's SMTP backend, with a login in UTF-8 and a long wait for the answer to a message."""

import base64
import smtplib

from django.conf import settings
from django.core.mail.backends.smtp import EmailBackend
from django.core.mail.message import sanitize_address
from django.utils.translation import gettext as _

# RFC 5321, 4.5.3.2: a server may take ten minutes to accept a message, and a client that leaves sooner causes copies.
ACCEPTANCE_SECONDS = 600

# Reply codes
LOGGED_IN = 235
CHALLENGE = 334
START_MESSAGE = 354


class UnconfirmedError(smtplib.SMTPException):
    """The server took the whole message and never answered."""

    def __init__(self, has_timed_out: bool) -> None:
        super().__init__("no answer to the message" if has_timed_out else "Connection unexpectedly closed")
        self.has_timed_out = has_timed_out


class _Client(smtplib.SMTP):
    last_code = 0

    def getreply(self) -> tuple[int, bytes]:
        is_message_sent = self.last_code == START_MESSAGE
        self.last_code = 0  # in case no reply comes
        self.last_code, text = self._wait_for_acceptance() if is_message_sent else super().getreply()
        return self.last_code, text

    def _wait_for_acceptance(self) -> tuple[int, bytes]:
        assert self.sock
        self.sock.settimeout(ACCEPTANCE_SECONDS)
        try:
            reply = super().getreply()
        except smtplib.SMTPServerDisconnected as error:
            raise UnconfirmedError(has_timed_out=isinstance(error.__context__, TimeoutError)) from error
        self.sock.settimeout(self.timeout)
        return reply

    def login(self, user: str, password: str, *, initial_response_ok: bool = True) -> tuple[int, bytes]:
        """smtplib sends ASCII alone, though PLAIN is defined in UTF-8 (RFC 4616)."""
        if (user + password).isascii():
            return super().login(user, password, initial_response_ok=initial_response_ok)
        self.ehlo_or_helo_if_needed()
        mechanisms = self.esmtp_features.get("auth", "").upper().split()
        if "PLAIN" in mechanisms:
            code, text = self.docmd("AUTH", "PLAIN " + _base64(f"\0{user}\0{password}"))
        elif "LOGIN" in mechanisms:
            code, text = self.docmd("AUTH", "LOGIN")
            for answer in user, password:
                if code == CHALLENGE:
                    code, text = self.docmd(_base64(answer))
        else:
            raise smtplib.SMTPNotSupportedError(_("It offers no way to log in with a password that is not ASCII."))
        if code != LOGGED_IN:
            raise smtplib.SMTPAuthenticationError(code, text)
        return code, text


class _TlsClient(_Client, smtplib.SMTP_SSL):
    pass


class SmtpBackend(EmailBackend):
    @property
    def connection_class(self) -> type[smtplib.SMTP]:
        return _TlsClient if self.use_ssl else _Client

    def open(self) -> bool | None:
        """A sender that cannot be written fails here, where it is not taken for the fault of one message."""
        sanitize_address(settings.DEFAULT_FROM_EMAIL, settings.DEFAULT_CHARSET)
        return super().open()


def _base64(text: str) -> str:
    return base64.b64encode(text.encode()).decode()
