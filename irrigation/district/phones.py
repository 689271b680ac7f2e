"""Read a phone number as it was typed into a complete one, or say why it cannot be read."""

import re
import unicodedata

import phonenumbers
from django.utils.translation import gettext as _
from phonenumbers import PhoneNumber, PhoneNumberType

from irrigation.refusal import RefusalError

BRAZIL_CALLING_CODE = 55
_PERSONAL_NUMBER_TYPES = (
    PhoneNumberType.MOBILE,
    PhoneNumberType.FIXED_LINE,
    PhoneNumberType.FIXED_LINE_OR_MOBILE,
    PhoneNumberType.VOIP,
)
_OLD_MOBILE = re.compile(r"(?P<area>\d\d)(?P<line>[6-9]\d{7})")
# How eight digits are written. 99999-000 is not: it is a number of nine that lost one.
_ENDS_IN_EIGHT_DIGITS = re.compile(r"((?<!\d)\d{4}\D*\d{4}|\d{10}|(?<!\d)0?\d{6}\D+\d{4})\D*$")
_BARE_55 = re.compile(r"55\D*(\d\D*){8,9}")
_ANY_CARRIER = re.compile(r"^[( ]*0?[( -]*xx", re.IGNORECASE)  # as in (0xx38), where xx stands for a carrier's code
# The library would read letters as a keypad's digits, and join the digits on both sides of a slash.
_ONE_NUMBER = re.compile(r"\(?\+?[0-9 ().-]+")


class PhoneError(RefusalError):
    pass


def parse_phone(text: str, place: str) -> PhoneNumber:
    """Parse a typed number, or raise PhoneError. `place` is the district's country, perhaps with its state: BR-MG."""
    text = _ANY_CARRIER.sub("0", _with_plain_characters(text))
    if not _ONE_NUMBER.fullmatch(text):
        raise PhoneError(_("Give one number and no words, such as (38) 99999-0000."))
    region = _region(place)
    # 55 is both Brazil's code and an area of Rio Grande do Sul.
    if region == "BR" and place.upper() != "BR-RS" and _BARE_55.fullmatch(text):
        raise PhoneError(_("55 may be the country or the area. Put the area code in brackets."))
    # From Brazil, 00 is followed by a carrier's code, but people also write it in place of +.
    spellings = [text, "+" + text[2:]] if text.startswith("00") else [text]
    numbers = [number for spelling in spellings if (number := _valid_number(spelling, region))]
    if len({international_digits(number) for number in numbers}) != 1:
        raise PhoneError(_("The number is incomplete or wrong. Give its area code, or + and the country's code."))
    return numbers[0]


def phone_fault(text: str, place: str) -> str:
    """Return what is wrong with a typed number. It is empty for a valid number, and for a blank."""
    try:
        if text:
            parse_phone(text, place)
    except PhoneError as error:
        return str(error)
    return ""


def international_digits(number: PhoneNumber) -> str:
    return phonenumbers.format_number(number, phonenumbers.PhoneNumberFormat.E164).removeprefix("+")


def is_landline(number: PhoneNumber) -> bool:
    return phonenumbers.number_type(number) == PhoneNumberType.FIXED_LINE


def _with_plain_characters(text: str) -> str:
    """Return the text with ordinary dashes and spaces, and without the invisible marks that come with a pasted one."""
    characters = []
    for character in unicodedata.normalize("NFKC", text):
        category = unicodedata.category(character)
        if category == "Pd" or character == "\N{MINUS SIGN}":
            characters.append("-")
        elif category != "Cf":
            characters.append(character)
    return " ".join("".join(characters).split())


def _region(place: str) -> str:
    country, _dash, _state = place.upper().partition("-")
    if country in phonenumbers.SUPPORTED_REGIONS:
        return country
    import holidays  # slow to load, and needed only for its other names of a country, such as BRA

    return str(holidays.country_holidays(country).country)


def _valid_number(text: str, region: str) -> PhoneNumber | None:
    try:
        number = phonenumbers.parse(text, region)
    except phonenumbers.NumberParseException:
        return None
    if number.country_code == BRAZIL_CALLING_CODE and not phonenumbers.is_valid_number(number):
        old_mobile = _OLD_MOBILE.fullmatch(str(number.national_number))
        if old_mobile and _ENDS_IN_EIGHT_DIGITS.search(text):  # every mobile has since had a 9 put before it
            number = PhoneNumber(BRAZIL_CALLING_CODE, int(f"{old_mobile['area']}9{old_mobile['line']}"))
    return number if phonenumbers.number_type(number) in _PERSONAL_NUMBER_TYPES else None
