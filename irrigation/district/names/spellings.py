"""Whether two ways of writing a person's name may mean one person."""

from difflib import SequenceMatcher
from functools import lru_cache

from irrigation.spreadsheets.headers import fold

PARTICLES = {"dos", "das", "e", "d", "sr", "sra", "dona", "seu"}  # besides those that `fold` drops
GENERATIONS = {"filho", "filha", "junior", "jr", "neto", "neta", "sobrinho", "sobrinha"}
LEAST_LIKENESS = 0.8  # of two words that differ by a slip of the keyboard
SHORT_WORD_LETTERS = 3  # in a word this short, one other letter makes another word


def name_words(name: str) -> list[str]:
    return [word for word in fold(name.casefold()).split() if word not in PARTICLES]


@lru_cache(maxsize=65536)
def person_key(name: str) -> str:
    """Return a key that ignores case, accents, punctuation and order: `SILVA, José da` is `jose silva`."""
    return " ".join(sorted(name_words(name))) or name.casefold()


def is_variant(first: str, second: str) -> bool:
    """Return whether one name is the other shortened, abbreviated or mistyped. `José Filho` is not `José`."""
    shorter, longer = sorted((name_words(first), name_words(second)), key=len)
    if not shorter or GENERATIONS.intersection(shorter) != GENERATIONS.intersection(longer):
        return False
    if "".join(shorter) == "".join(longer):
        return True
    for word in sorted(shorter, key=len, reverse=True):
        match = _matching_word(word, longer)
        if match is None:
            return False
        longer.remove(match)
    return True


def _matching_word(word: str, candidates: list[str]) -> str | None:
    if word in candidates:
        return word
    return next((candidate for candidate in candidates if _may_be_one_word(word, candidate)), None)


def are_plainly_different(first: str, second: str) -> bool:
    """Return whether two names have no word in common, even mistyped or cut short."""
    second_words = _full_words(second)
    shares_a_word = any(_matching_word(word, second_words) for word in _full_words(first))
    return not shares_a_word and not is_variant(first, second)


def _full_words(name: str) -> list[str]:
    """Return the name's words without numbers and lone initials."""
    return [word for word in name_words(name) if len(word) > 1 and not word.isdecimal()]


def _may_be_one_word(first: str, second: str) -> bool:
    if first.isdecimal() or second.isdecimal():
        return first == second
    shorter, longer = sorted((first, second), key=len)
    is_cut_short = longer.startswith(shorter)
    different_letters = sum(left != right for left, right in zip(first, second, strict=False))
    is_one_letter_off = len(first) == len(second) > SHORT_WORD_LETTERS and different_letters == 1
    is_shuffled = sorted(first) == sorted(second)
    is_alike = SequenceMatcher(None, first, second).ratio() >= LEAST_LIKENESS
    return is_cut_short or is_one_letter_off or is_shuffled or is_alike
