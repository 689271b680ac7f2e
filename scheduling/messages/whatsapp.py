"""The WhatsApp channel: a link that opens WhatsApp with an order ready for the operator to send."""

from typing import NamedTuple
from urllib.parse import quote

from django.utils.translation import gettext as _

from irrigation.district.models import District
from irrigation.district.phones import PhoneError, international_digits, is_landline, parse_phone


class WhatsAppLink(NamedTuple):
    url: str
    warning: str = ""  # a word or two, shown beside the link
    cause: str = ""  # the warning in full


def whatsapp_link(district: District, phone: str, text: str) -> WhatsAppLink:
    """With no phone, or one that might be a stranger's, the link has none, and WhatsApp asks whom to send it to."""
    if not phone:
        return WhatsAppLink(_url("", text))
    try:
        number = parse_phone(phone, district.holiday_region)
    except PhoneError as error:
        return WhatsAppLink(_url("", text), _("incomplete phone"), f"{phone}: {error}")
    url = _url(international_digits(number), text)
    if is_landline(number):
        return WhatsAppLink(url, _("landline"), _("A landline may have no WhatsApp."))
    return WhatsAppLink(url)


def _url(digits: str, text: str) -> str:
    return f"https://wa.me/{digits}?text={quote(text, safe='')}"
