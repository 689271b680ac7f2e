import pytest

from scheduling.messages.email.sender import send_due
from scheduling.models import Mail
from tests.scheduling.messages.mail_steps import ANA, JOSE, minutes_between_tries, send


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
    assert [mail.due_at for mail in Mail.objects.all()] == [None, None]
    assert [mail.sent_at for mail in Mail.objects.all()] == [None, None]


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
