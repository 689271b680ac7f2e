from scheduling.messages import outbox
from scheduling.messages.email.sender import send_due
from scheduling.models import Schedule
from tests.factories import DATE
from tests.scheduling.messages.mail_steps import ANA, MINUTE, minutes_between_tries
from tests.support.pages import words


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
