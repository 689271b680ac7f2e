from django.utils import timezone

from scheduling.messages import outbox
from scheduling.messages.email.sender import send_due
from scheduling.models import Mail
from tests.factories import DATE, DAY, at
from tests.scheduling.messages.mail_steps import ANA, JOSE, MINUTE, next_try, send
from tests.servers import down

DAY_ENDS = at(6, date=DATE + DAY)


def test_a_server_that_is_down_costs_no_attempt(server, time_machine):
    with down(server):
        send_due()
    assert [mail.attempts for mail in Mail.objects.all()] == [0, 0]
    assert all(mail.error for mail in Mail.objects.all())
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


def test_an_order_whose_day_is_over_is_not_sent(server, time_machine):
    time_machine.move_to(at(6, date=DATE + DAY), tick=False)
    assert send(server) == {}
    assert not outbox.due_mail().exists()


def test_with_no_mail_server_the_messages_wait_and_say_why(server, settings):
    settings.EMAIL_HOST = ""
    assert send(server) == {}
    waiting = Mail.objects.filter(due_at__gt=timezone.now())
    assert [mail.error for mail in waiting] == ["No mail server is set."] * 2
