"""Write the e-mail for a row of the outbox. The wording is in `templates/messages/email/`."""

import datetime as dt
import uuid

from django.conf import settings
from django.core.mail import DNS_NAME, EmailMessage
from django.db.models.functions import Coalesce
from django.urls import reverse
from django.utils.formats import date_format

from irrigation.district.models import District, Farmer
from scheduling.models import Mail, ServiceOrder
from scheduling.orders.notes import property_given_up_note
from scheduling.orders.plain_text import orders_as_text
from scheduling.orders.recipients import NO_FARMER, holder_on
from scheduling.orders.text_templates import render_text


def compose_email(district: District, mail: Mail) -> EmailMessage | None:
    """Returns None if a farmer has no address any more, or there is nothing left to tell them."""
    if mail.farmer is None:
        message: EmailMessage | None = _operator_email(district, mail)
    else:
        message = _farmer_email(district, mail.farmer, mail.date)
    if message is not None:
        message.extra_headers["Message-ID"] = _message_id(district, mail, message)
    return message


def _operator_email(district: District, mail: Mail) -> EmailMessage:
    link = _public_link(reverse("day", args=[mail.date]))
    subject = render_text("messages/email/operator_subject.txt", _subject_context(district, mail.date))
    body = render_text("messages/email/operator_body.txt", {"warning": mail.text, "link": link})
    return EmailMessage(subject, body, to=[mail.address])


def _farmer_email(district: District, farmer: Farmer, date: dt.date) -> EmailMessage | None:
    issued = ServiceOrder.objects.filter(schedule__date=date, schedule__version__isnull=False)
    issued = issued.alias(holder=Coalesce(holder_on(date), NO_FARMER))
    held = issued.filter(schedule__is_current=True, holder=farmer.pk)
    orders = list(held.select_related("schedule").prefetch_related("lines"))
    given_up = issued.filter(farmer=farmer).exclude(holder=farmer.pk)
    given_up_names = sorted(set(given_up.values_list("property_name", flat=True)))
    if not farmer.email or not (orders or given_up_names):
        return None

    for order in orders:
        order.farmer = farmer  # who may have taken the property over since the order was issued
    is_change = bool(given_up_names) or any(order.is_replacement for order in orders)
    subject_context = _subject_context(district, date) | {"is_change": is_change}
    link = _public_link(reverse("farmer", args=[farmer.link_key]))
    body_context: dict[str, object] = {
        "given_up_notes": [property_given_up_note(name) for name in given_up_names],
        "orders_text": orders_as_text(district, orders, link) if orders else "",
    }
    subject = render_text("messages/email/farmer_subject.txt", subject_context)
    body = render_text("messages/email/farmer_body.txt", body_context)
    return EmailMessage(subject, body, to=[farmer.email])


def _subject_context(district: District, date: dt.date) -> dict[str, object]:
    return {"district": district.name, "date": date_format(date, "SHORT_DATE_FORMAT")}


def _public_link(path: str) -> str:
    """An install with no public address sends no link."""
    return settings.PUBLIC_URL + path if settings.PUBLIC_URL else ""


def _message_id(district: District, mail: Mail, message: EmailMessage) -> str:
    """The id is the same at each attempt, so that a mailbox can drop a copy."""
    name = uuid.uuid5(district.install_id, f"mail {mail.pk} {message.to} {message.body}")
    return f"<{name}@{DNS_NAME}>"
