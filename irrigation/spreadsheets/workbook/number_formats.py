"""A number as its Excel format code shows it, where that changes its meaning. Digits are never rounded away."""

import re
from functools import lru_cache
from itertools import takewhile
from typing import NamedTuple

from irrigation.spreadsheets.workbook.appearance import Shown

SECONDS_A_DAY = 24 * 60 * 60
# Those of ECMA-376's built-in codes that matter here. A file gives only their number.
BUILT_IN = {9: "0%", 10: "0.00%", 18: "h:mm AM/PM", 19: "h:mm:ss AM/PM", 20: "h:mm", 21: "h:mm:ss", 46: "[h]:mm:ss"}
BUILT_IN |= {2: "0.00"} | dict.fromkeys((4, 39, 40, 43), "#,##0.00")

_TOKEN = re.compile(r'"[^"]*"|\\.|[_*].|\[[^\]]*\]|general|am/pm|.', re.IGNORECASE)
_ELAPSED = re.compile(r"\[(h+|m+|s+)\]")
_DIGITS = ("0", "#", "?", "general")


class NumberFormat(NamedTuple):
    is_duration: bool = False
    is_percentage: bool = False
    mask: tuple[str | None, ...] = ()  # texts, and None where a digit goes
    least_digits: int = 0


class NameFormat(NamedTuple):
    """What a format does that matters in a name, and not in a quantity."""

    least_digits: int
    least_decimals: int
    before_number: str
    around_text: tuple[str, ...]  # the texts between which the cell's own is shown
    shows_numbers_as_text: bool


@lru_cache(maxsize=1024)
def parse_name_format(code: str) -> NameFormat | None:
    """Return how a format code shows a name, or None if it adds neither decimal places nor words to a text."""
    sections = _split(_TOKEN.findall(code), ";")
    for_numbers = sections[0]
    around_text = tuple("".join(map(_literal, part)) for part in _split(sections[-1], "@"))
    if "@" not in sections[-1] or not "".join(around_text).strip():
        around_text = ()
    whole_part, *fractions = _split(for_numbers, ".")
    is_decimal = len(fractions) == 1 and not {"%", "e", "s"} & {token.lower() for token in for_numbers}
    least_decimals = fractions[0].count("0") if is_decimal else 0
    if not (least_decimals or around_text):
        return None
    before_number = "".join(map(_literal, takewhile(lambda token: token not in _DIGITS, whole_part)))
    return NameFormat(whole_part.count("0"), least_decimals, before_number, around_text, "@" in for_numbers)


def _split(tokens: list[str], separator: str) -> list[list[str]]:
    parts: list[list[str]] = [[]]
    for token in tokens:
        if token == separator:
            parts.append([])
        else:
            parts[-1].append(token)
    return parts


@lru_cache(maxsize=1024)
def parse_format(code: str) -> NumberFormat | None:
    """Return what a format code does, or None for a date and for one that only rounds, groups or colours."""
    tokens = _split(_TOKEN.findall(code), ";")[0]  # the section for positive numbers
    symbols = [token.lower() for token in tokens]
    if {"d", "y"} & set(symbols):
        return None
    if {"h", "s"} & set(symbols) or any(map(_ELAPSED.fullmatch, symbols)):
        return NumberFormat(is_duration=True)
    if "%" in symbols:
        return NumberFormat(is_percentage=True)
    if {"m", "e", "/", "@"} & set(symbols):
        return None
    mask = tuple(None if token.lower() in _DIGITS else _literal(token) for token in tokens)
    whole_part = symbols[: symbols.index(".")] if "." in symbols else symbols
    least_digits = whole_part.count("0")
    has_digits = None in mask
    adds_zeros = least_digits > 1
    adds_text = any(literal and literal.strip() for literal in mask)
    if not has_digits or not (adds_zeros or adds_text):
        return None
    return NumberFormat(mask=mask, least_digits=least_digits)


def _literal(token: str) -> str:
    """Return the text that a token shows. Padding, colours and separators show none."""
    if token[0] == '"':
        return token[1:-1]
    if token[0] == "\\":
        return token[1:]
    return "" if token[0] in "_*[.," else token


@lru_cache(maxsize=4096)
def show_number(number: float, number_format: NumberFormat) -> Shown:
    if number_format.is_duration:
        return show_duration(number * SECONDS_A_DAY)
    if number_format.is_percentage:
        return Shown("exact", f"{number * 100:.12g}%")
    mask = number_format.mask
    digit_places = [place for place, literal in enumerate(mask) if literal is None]
    start = digit_places[0]
    end = digit_places[-1] + 1
    if number >= 0 and number.is_integer():
        figure = _fill_mask(mask[start:end], f"{number:0{number_format.least_digits}.0f}")
    else:
        figure = f"{number:.12g}"
    prefix = "".join(filter(None, mask[:start]))
    suffix = "".join(filter(None, mask[end:]))
    return Shown("exact", prefix + figure + suffix)


def _fill_mask(mask: tuple[str | None, ...], digits: str) -> str:
    """Fill a mask such as a phone number's `00000-0000` from the right. The first place takes the digits left over."""
    filled = ""
    for literal in reversed(mask):
        if literal is None:
            filled = digits[-1:] + filled
            digits = digits[:-1]
        elif digits:
            filled = literal + filled
    return digits + filled


def show_duration(total_seconds: float) -> Shown:
    """Return the duration as H:MM:SS, however long it is."""
    sign = "-" if total_seconds < 0 else ""
    total_minutes, seconds = divmod(round(abs(total_seconds)), 60)
    hours, minutes = divmod(total_minutes, 60)
    return Shown("text", f"{sign}{hours}:{minutes:02}:{seconds:02}")
