"""What a failure to send is about: one message, the server, or the district's account on it."""

import enum
import re
import smtplib
from typing import NamedTuple

from django.utils.translation import gettext as _

from scheduling.messages.email.smtp import UnconfirmedError

SERVICE_CLOSING = 421
FIRST_FINAL_CODE = 500  # a reply below it means to try later
LOGIN_CODES = (530, 534, 535, 538)
MAX_ANSWER_LENGTH = 300
ATTEMPTS_WITH_NO_ANSWER = 3  # a server that hangs up has probably lost the message, but may be keeping every copy

# No code is set aside for a sender's quota but Gmail's 5.4.5, so the words decide.
_QUOTA = re.compile(
    r"\b[45]\.4\.5 (?!server busy)|quota|too many (e-?mail|mail|message)|max(imum)? (e-?mails|messages|sending rate)"
    r"|(send|sending|rate|relay|daily|hourly|message)[ -]?limit",
    re.IGNORECASE,
)
_ABOUT_THE_RECIPIENT = re.compile(r"\b[45]\.(1\.[0-6]|1\.10|2\.[123])\b|recipient", re.IGNORECASE)
_ABOUT_THE_MAILBOX = re.compile(r"mailbox|over ?quota|disk|storage|size", re.IGNORECASE)
_ABOUT_THE_SENDER = re.compile(r"\b5\.4\.5\b|sending|sender|submission|rate[ -]?limit", re.IGNORECASE)
# RFC 3463: a matter of policy, or the sender's address. Postfix words these too as "Recipient address rejected".
_MAY_BE_THE_SENDER = re.compile(r"^\d+ [45]\.(7\.\d+|1\.[78])\b")
_NOT_ALLOWED = re.compile(
    r"relay(ing)? (access )?(denied|not (permitted|allowed))|unable to relay|authenticat|sender address rejected",
    re.IGNORECASE,
)
_CODES = re.compile(r"\d+ [45]\.\d+\.\d+")
_WORD_WITH_A_DIGIT = re.compile(r" \S*\d\S*")
_ADDRESS = re.compile(r"\S+@\S+")


class Kind(enum.StrEnum):
    LATER = "later"  # this message may be taken another time
    NEVER = "never"  # this message is refused for good
    UNCONFIRMED = "unconfirmed"  # this message has probably gone
    SERVER = "server"  # no message can go just now
    ACCOUNT = "account"  # no message can go until the quota is renewed, or someone mends the login


class Failure(NamedTuple):
    kind: Kind
    text: str
    refusal: str = ""  # set if only the answers to other recipients can tell whether it is about the account

    @property
    def stops_all_mail(self) -> bool:
        return self.kind in (Kind.SERVER, Kind.ACCOUNT)


def failure_to_connect(error: OSError | ValueError) -> Failure:
    if isinstance(error, smtplib.SMTPAuthenticationError):
        return _failure(Kind.ACCOUNT, _("The mail server refused the login: %(answer)s"), _answer(error))
    return _server_failure(_answer(error))


def failure_to_send(error: OSError | ValueError, attempt: int) -> Failure:
    if isinstance(error, UnconfirmedError) and (error.has_timed_out or attempt >= ATTEMPTS_WITH_NO_ANSWER):
        text = _("The mail server took the message and never confirmed it. It is not sent again, to avoid copies.")
        return Failure(Kind.UNCONFIRMED, text)
    answer = _answer(error)
    reply = _reply(error)
    if isinstance(error, ValueError):
        return _failure(Kind.NEVER, _("The message cannot be written: %(answer)s"), answer)
    if reply is None:
        return _server_failure(answer)

    if isinstance(error, smtplib.SMTPSenderRefused):
        return _sender_failure(reply.code, answer)
    return _message_failure(reply.code, answer)


def _sender_failure(code: int, answer: str) -> Failure:
    """No recipient has been named yet."""
    if _QUOTA.search(answer):
        return _quota_failure(answer)
    return _account_failure(answer) if code >= FIRST_FINAL_CODE else _server_failure(answer)


def _message_failure(code: int, answer: str) -> Failure:
    is_final = code >= FIRST_FINAL_CODE
    is_quota = bool(_QUOTA.search(answer))
    names_recipient = bool(_ABOUT_THE_RECIPIENT.search(answer))
    if not names_recipient:
        if is_quota and _ABOUT_THE_SENDER.search(answer):
            return _quota_failure(answer)
        if is_final and (code in LOGIN_CODES or _NOT_ALLOWED.search(answer)):
            return _account_failure(answer)
    if code == SERVICE_CLOSING:
        return _server_failure(answer)

    if is_final:
        failure = _failure(Kind.NEVER, _("The mail server refused the message: %(answer)s"), answer)
    else:
        failure = _failure(Kind.LATER, _("The mail server asked to try later: %(answer)s"), answer)
    if (names_recipient or _ABOUT_THE_MAILBOX.search(answer)) and not _MAY_BE_THE_SENDER.search(answer):
        return failure
    if is_quota:  # whoever's it is, it may be renewed
        return failure._replace(kind=Kind.LATER, refusal=_refusal(answer))
    return failure._replace(refusal=_refusal(answer)) if is_final else failure


def _refusal(answer: str) -> str:
    """Returns what stays the same from one recipient to the next, for answers carry queue ids and times."""
    if codes := _CODES.match(answer):
        return codes.group()[:MAX_ANSWER_LENGTH]
    return _WORD_WITH_A_DIGIT.sub("", answer)[:MAX_ANSWER_LENGTH]


def _quota_failure(answer: str) -> Failure:
    return _failure(Kind.ACCOUNT, _("The account has reached its limit of messages: %(answer)s"), answer)


def _account_failure(answer: str) -> Failure:
    return _failure(Kind.ACCOUNT, _("The mail server does not let this account send: %(answer)s"), answer)


def _server_failure(answer: str) -> Failure:
    return _failure(Kind.SERVER, _("The mail server cannot be used: %(answer)s"), answer)


def _failure(kind: Kind, sentence: str, answer: str) -> Failure:
    return Failure(kind, sentence % {"answer": answer[:MAX_ANSWER_LENGTH]})


class _Reply(NamedTuple):
    code: int
    text: bytes | str


def _reply(error: Exception) -> _Reply | None:
    if isinstance(error, smtplib.SMTPRecipientsRefused):
        code, text = next(iter(error.recipients.values()))  # a message has one recipient
        return _Reply(code, text)
    if isinstance(error, smtplib.SMTPResponseException):
        return _Reply(error.smtp_code, error.smtp_error)
    return None


def _answer(error: Exception) -> str:
    """Returns the answer on one line, and without addresses: it may be kept beside other farmers' messages."""
    text = str(error)
    if reply := _reply(error):
        words = reply.text.decode(errors="replace") if isinstance(reply.text, bytes) else reply.text
        text = f"{reply.code} {words}"
    return " ".join(_ADDRESS.sub("…", text.replace("\0", " ")).split())
