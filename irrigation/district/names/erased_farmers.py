"""Recognise an erased farmer in a sheet or a text, without holding the name."""

import hmac
import re
import secrets
from collections import defaultdict
from collections.abc import Iterable
from functools import cache

from irrigation.district.models import ErasedDigest, Farmer, FormerName, Property, Sector
from irrigation.district.names.former_names import farmer_spellings
from irrigation.district.names.spellings import name_words, person_key
from irrigation.spreadsheets.registered_names import plain

MARK = "***"  # stands where something was erased
MOST_WORDS = 8  # of a name within a longer text
_WORD = re.compile(r"[^\W_]+")
_CONTACT = re.compile(r"[\w.%+'-]{1,64}@[\w-]+(?:\.[\w-]+)+|[+(]?[0-9][0-9 ().-]{6,22}[0-9]")


def contact_key(contact: str) -> str:
    """A phone's last eight digits are the same with or without its prefixes."""
    return contact.casefold() if "@" in contact else re.sub("[^0-9]", "", contact)[-8:]


def remember_erased(farmer: Farmer, names: Iterable[str]) -> None:
    salt = ErasedDigest.objects.values_list("salt", flat=True).first() or secrets.token_hex(16)
    keys = {*map(person_key, names), contact_key(farmer.email), contact_key(farmer.phone)} - {""}
    ErasedDigest.objects.bulk_create(ErasedDigest(farmer=farmer, salt=salt, digest=_digest(salt, key)) for key in keys)


def _digest(salt: str, key: str) -> str:
    return hmac.new(salt.encode(), key.encode(errors="replace"), "sha256").hexdigest()


class ErasedFarmers:
    """False while nobody has been erased."""

    def __init__(self) -> None:
        stored = list(ErasedDigest.objects.values_list("salt", "digest"))
        self._salts, self._digests = {salt for salt, _ in stored}, {digest for _, digest in stored}
        # The first release erased without leaving a digest, so on these lots any name may be the erased one.
        unknown = Property.objects.filter(farmer__is_erased=True, farmer__erased_digests=None)
        self._lots_in_doubt = set(map(plain, unknown.values_list("name", flat=True)))
        self._erased_lots = set(
            map(plain, Property.objects.filter(farmer__is_erased=True).values_list("name", flat=True))
        )
        self._place_names: set[str] = (
            set()
        )  # of lots and sectors, which stay in the register whoever they are named for
        self._registered_names: set[str] = set()
        self._registered_contacts: set[str] = set()
        self._signs: dict[str, set[tuple[str, str]]] = defaultdict(set)  # by name, what tells its bearers apart
        self._is_erased = cache(self._has_digest)
        if self:
            self._read_register()

    def __bool__(self) -> bool:
        return bool(self._digests or self._lots_in_doubt)

    def is_named(self, name: str, lots: Iterable[str], code: str = "", contacts: Iterable[str] = ()) -> bool:
        """Whether a row of a sheet is of an erased farmer, and not of a registered namesake."""
        if name == MARK:
            return True
        if not self:
            return False
        lot_keys, contact_keys = set(map(plain, lots)), set(map(contact_key, filter(None, contacts)))
        if any(map(self._is_erased, contact_keys - self._registered_contacts)):
            return True
        signs = {("lot", key) for key in lot_keys} | {("contact", key) for key in contact_keys}
        if self._signs[person_key(name)] & (signs | {("code", code.casefold())}):
            return False
        if lot_keys & self._erased_lots and self.scrub(name) != name:  # the erased name, with more words
            return True
        return self._is_erased(person_key(name)) or bool(lot_keys & self._lots_in_doubt)

    def scrub(self, text: str) -> str:
        """The text with a mark for each erased name and contact. `Ana Paula`, if registered, outlives `Ana`."""
        if not self._digests:
            return text
        scrubbed = _CONTACT.sub(self._scrub_contact, text)
        words = list(_WORD.finditer(scrubbed))
        pieces, place, copied = [], 0, 0
        while place < len(words):
            length, is_erased = self._longest_name(scrubbed, words[place : place + MOST_WORDS])
            if is_erased:
                pieces += [scrubbed[copied : words[place].start()], MARK]
                copied = words[place + length - 1].end()
            place += length
        return "".join([*pieces, scrubbed[copied:]])

    def _longest_name(self, text: str, words: list[re.Match[str]]) -> tuple[int, bool]:
        """How many of these words make a known name, and whether it is an erased one."""
        for length in range(len(words) if name_words(words[0][0]) else 0, 0, -1):
            key = person_key(text[words[0].start() : words[length - 1].end()])
            is_known = self._is_erased(key) or key in self._registered_names or key in self._place_names
            if is_known and not key.isdecimal() and name_words(words[length - 1][0]):
                return length, self._is_erased(key) and key not in self._place_names
        return 1, False

    def _scrub_contact(self, found: re.Match[str]) -> str:
        key = contact_key(found[0])
        return MARK if self._is_erased(key) and key not in self._registered_contacts else found[0]

    def _has_digest(self, key: str) -> bool:
        return any(_digest(salt, key) in self._digests for salt in self._salts)

    def _read_register(self) -> None:
        signs = defaultdict(set)
        former_lots = FormerName.objects.exclude(property=None).values_list("property__farmer", "name")
        for farmer_id, lot in [*Property.objects.values_list("farmer", "name"), *former_lots]:
            signs[farmer_id].add(("lot", plain(lot)))
            self._place_names.add(person_key(lot))
        self._place_names.update(map(person_key, Sector.objects.values_list("name", flat=True).distinct()))
        for farmer_id, code, email, phone in Farmer.objects.values_list("pk", "code", "email", "phone"):
            contacts = {contact_key(email), contact_key(phone)} - {""}
            signs[farmer_id] |= {("code", code.casefold() or f"#{farmer_id}"), *(("contact", key) for key in contacts)}
            self._registered_contacts |= contacts
        for farmer_id, keys in farmer_spellings(with_guesses=True).items():
            self._registered_names |= keys
            for key in keys:
                self._signs[key] |= signs[farmer_id]
