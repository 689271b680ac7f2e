"""A refusal that several recipients get, with no message leaving in between, is about the district's account."""

from django.db.models import Exists, OuterRef
from django.utils import timezone
from django.utils.translation import gettext as _

from scheduling.messages.email.pauses import BACKOFFS
from scheduling.messages.email.smtp_failures import Failure, Kind
from scheduling.models import Mail

RECIPIENTS_IN_A_ROW = 3


def weigh_refusal(mail: Mail, failure: Failure) -> Failure:
    """Returns the failure as the earlier refusals show it. If it is the account's, their messages wait again."""
    Mail.objects.filter(pk=mail.pk).update(refusal=failure.refusal)
    refused = Mail.objects.filter(refusal=failure.refusal)
    recipients = refused.values_list("farmer__email", "address")
    addresses = {(farmer_address or address).lower() for farmer_address, address in recipients}
    if len(addresses) < RECIPIENTS_IN_A_ROW:
        return failure

    # Only a first attempt pauses all mail. If the addresses are at fault after all, their retries hold up nobody.
    is_first_attempt = mail.attempts == 0
    due_at = timezone.now()
    if not is_first_attempt:
        due_at += BACKOFFS[Kind.LATER].after(mail.attempts + 1)
    later = Mail.objects.filter(date=OuterRef("date"), farmer=OuterRef("farmer"), pk__gt=OuterRef("pk"))
    refused.filter(due_at=None, sent_at=None).exclude(Exists(later)).update(due_at=due_at)
    text = failure.text + " " + _("Several recipients in a row got this answer, so check the district's mail account.")
    return Failure(Kind.ACCOUNT if is_first_attempt else Kind.LATER, text)


def forget_refusals() -> None:
    Mail.objects.filter(refusal__gt="").update(refusal="")
