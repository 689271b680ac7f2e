"""Recognise an erased farmer in a sheet or a text, without holding the name."""

import hmac
import re
import secrets
from collections import defaultdict
from collections.abc import Iterable
from functools import cache
from typing import Literal, NamedTuple

from django.db.models import QuerySet

from irrigation.district.models import ErasedDigest, Farmer, FormerName, Property, Sector
from irrigation.district.names.former_names import farmer_spellings
from irrigation.district.names.spellings import name_words, person_key
from irrigation.spreadsheets.register_sheet import FEWEST_PHONE_DIGITS
from irrigation.spreadsheets.registered_names import plain_name

MARK = "***"  # stands where something was erased
MOST_WORDS = 8  # of a name within a longer text
PHONE_KEY_DIGITS = 8  # a phone's last digits are the same with or without its prefixes
SALT_BYTES = 16
_WORD = re.compile(r"[^\W_]+")
_CONTACT = re.compile(r"[\w.%+'-]{1,64}@[\w-]+(?:\.[\w-]+)+|[+(]?[0-9][0-9 ().\u2010-\u2015\u2212-]{6,22}[0-9]")


class _Identifier(NamedTuple):
    """Something that tells apart two farmers of one name."""

    kind: Literal["property", "contact", "code"]
    key: str


class _NameMatch(NamedTuple):
    word_count: int
    is_erased: bool


def contact_key(contact: str) -> str:
    """Return the form in which an e-mail address or a phone is compared."""
    if "@" in contact:
        return contact.casefold()
    digits = re.sub("[^0-9]", "", contact)
    return digits[-PHONE_KEY_DIGITS:] if len(digits) >= FEWEST_PHONE_DIGITS else ""


def remember_erased(farmer: Farmer, names: Iterable[str]) -> None:
    """Store a salted digest of each of these names, and of the farmer's contacts."""
    salt = ErasedDigest.objects.values_list("salt", flat=True).first() or secrets.token_hex(SALT_BYTES)
    keys = {*map(person_key, names), contact_key(farmer.email), contact_key(farmer.phone)} - {""}
    ErasedDigest.objects.bulk_create(ErasedDigest(farmer=farmer, salt=salt, digest=_digest(salt, key)) for key in keys)


def _digest(salt: str, key: str) -> str:
    return hmac.new(salt.encode(), key.encode(errors="replace"), "sha256").hexdigest()


def _plain_names(properties: QuerySet[Property]) -> set[str]:
    return {plain_name(name) for name in properties.values_list("name", flat=True)}


class ErasedFarmers:
    """All the farmers who were erased. It is false while there are none."""

    def __init__(self) -> None:
        stored = list(ErasedDigest.objects.values_list("salt", "digest"))
        self._salts = {salt for salt, _ in stored}
        self._digests = {digest for _, digest in stored}
        self._is_erased = cache(self._has_digest)

        self._properties_of_erased = _plain_names(Property.objects.filter(farmer__is_erased=True))
        # The first release erased without leaving a digest, so on these properties any name may be the erased one.
        without_digest = Property.objects.filter(farmer__is_erased=True, farmer__erased_digests=None)
        self._properties_in_doubt = _plain_names(without_digest)

        # The names of properties and sectors, which stay in the register whoever they are named for.
        self._place_names: set[str] = set()
        self._registered_names: set[str] = set()
        self._registered_contacts: set[str] = set()
        self._identifiers_by_name: dict[str, set[_Identifier]] = defaultdict(set)
        if self:
            self._read_register()

    def __bool__(self) -> bool:
        return bool(self._digests or self._properties_in_doubt)

    def is_named(self, name: str, property_names: Iterable[str], code: str = "", contacts: Iterable[str] = ()) -> bool:
        """Return whether a row of a sheet is of an erased farmer, and not of a registered namesake."""
        if name == MARK:
            return True
        if not self:
            return False
        property_keys = {plain_name(property_name) for property_name in property_names}
        contact_keys = {contact_key(contact) for contact in contacts if contact}
        if any(self._is_erased(key) for key in contact_keys - self._registered_contacts):
            return True

        identifiers = {_Identifier("code", code.casefold())}
        identifiers.update(_Identifier("property", key) for key in property_keys)
        identifiers.update(_Identifier("contact", key) for key in contact_keys)
        if identifiers & self._identifiers_by_name[person_key(name)]:
            return False

        if property_keys & self._properties_of_erased and self.scrub(name) != name:  # the erased name, with more words
            return True
        return self._is_erased(person_key(name)) or bool(property_keys & self._properties_in_doubt)

    def scrub(self, text: str) -> str:
        """Return the text with a mark for each erased name and contact. A registered `Ana Paula` outlives `Ana`."""
        if not self._digests:
            return text
        text = _CONTACT.sub(self._scrub_contact, text)
        words = list(_WORD.finditer(text))
        pieces = []
        copied_until = 0
        index = 0
        while index < len(words):
            name = self._longest_name(text, words[index : index + MOST_WORDS])
            if name.is_erased:
                pieces += [text[copied_until : words[index].start()], MARK]
                copied_until = words[index + name.word_count - 1].end()
            index += name.word_count
        pieces.append(text[copied_until:])
        return "".join(pieces)

    def _longest_name(self, text: str, words: list[re.Match[str]]) -> _NameMatch:
        """Match the longest known name that starts at the first word. Where there is none, match that word alone."""
        no_name = _NameMatch(word_count=1, is_erased=False)
        first_word = words[0]
        if not name_words(first_word.group()):
            return no_name
        for word_count in range(len(words), 0, -1):
            last_word = words[word_count - 1]
            key = person_key(text[first_word.start() : last_word.end()])
            is_known = self._is_erased(key) or key in self._registered_names or key in self._place_names
            if is_known and not key.isdecimal() and name_words(last_word.group()):
                return _NameMatch(word_count, is_erased=self._is_erased(key) and key not in self._place_names)
        return no_name

    def _scrub_contact(self, contact: re.Match[str]) -> str:
        key = contact_key(contact.group())
        return MARK if self._is_erased(key) and key not in self._registered_contacts else contact.group()

    def _has_digest(self, key: str) -> bool:
        return any(_digest(salt, key) in self._digests for salt in self._salts)

    def _read_register(self) -> None:
        identifiers_by_farmer = defaultdict(set)
        former_names = FormerName.objects.exclude(property=None).values_list("property__farmer", "name")
        for farmer_id, property_name in [*Property.objects.values_list("farmer", "name"), *former_names]:
            identifiers_by_farmer[farmer_id].add(_Identifier("property", plain_name(property_name)))
            self._place_names.add(person_key(property_name))
        for sector_name in Sector.objects.values_list("name", flat=True).distinct():
            self._place_names.add(person_key(sector_name))

        for farmer_id, code, email, phone in Farmer.objects.values_list("pk", "code", "email", "phone"):
            contact_keys = {contact_key(email), contact_key(phone)} - {""}
            identifiers_by_farmer[farmer_id].add(_Identifier("code", code.casefold() or f"#{farmer_id}"))
            identifiers_by_farmer[farmer_id].update(_Identifier("contact", key) for key in contact_keys)
            self._registered_contacts |= contact_keys

        for farmer_id, name_keys in farmer_spellings(with_guesses=True).items():
            self._registered_names |= name_keys
            for key in name_keys:
                self._identifiers_by_name[key] |= identifiers_by_farmer[farmer_id]
