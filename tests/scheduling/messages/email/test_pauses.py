from scheduling.messages import outbox
from scheduling.messages.email.sender import send_due
from scheduling.models import Schedule
from tests.factories import DATE, make_user
from tests.scheduling.messages.mail_steps import ANA, JOSE, MINUTE, minutes_between_tries, send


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


def test_a_clock_that_was_set_back_does_not_hold_mail(server, time_machine):
    server.answers["MAIL"] = "451 Busy"
    send_due()
    server.answers.clear()
    time_machine.shift(-180 * MINUTE)
    assert set(send(server)) == {ANA, JOSE}
