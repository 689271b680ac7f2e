"""A number as its Excel format code shows it, where that changes its meaning. Digits are never rounded away."""

import re
from functools import lru_cache
from typing import NamedTuple

from irrigation.spreadsheets.workbook.appearance import Shown

SECONDS_A_DAY = 24 * 60 * 60
# Those of ECMA-376's built-in codes that matter here. A file gives only their number.
BUILT_IN = {9: "0%", 10: "0.00%", 18: "h:mm AM/PM", 19: "h:mm:ss AM/PM", 20: "h:mm", 21: "h:mm:ss", 46: "[h]:mm:ss"}

_TOKEN = re.compile(r'"[^"]*"|\\.|[_*].|\[[^\]]*\]|general|am/pm|.', re.IGNORECASE)
_ELAPSED = re.compile(r"\[(h+|m+|s+)\]")
_DIGITS = ("0", "#", "?", "general")


class NumberFormat(NamedTuple):
    is_duration: bool = False
    is_percentage: bool = False
    mask: tuple[str | None, ...] = ()  # texts, and None where a digit goes
    least_digits: int = 0


@lru_cache(maxsize=1024)
def parse_format(code: str) -> NumberFormat | None:
    """None for a date, and for a format that only rounds, groups or colours."""
    tokens = _TOKEN.findall(code)
    tokens = tokens[: tokens.index(";")] if ";" in tokens else tokens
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
    least_digits = symbols[: symbols.index(".") if "." in symbols else None].count("0")
    if None not in mask or (least_digits < 2 and not any(text and text.strip() for text in mask)):
        return None
    return NumberFormat(mask=mask, least_digits=least_digits)


def _literal(token: str) -> str:
    if token[0] in '"\\':
        return token[1:-1] if token[0] == '"' else token[1:]
    return "" if token[0] in "_*[.," else token


@lru_cache(maxsize=4096)
def show_number(number: float, number_format: NumberFormat) -> Shown:
    if number_format.is_duration:
        return show_duration(number * SECONDS_A_DAY)
    if number_format.is_percentage:
        return Shown("exact", f"{number * 100:.12g}%")
    mask = number_format.mask
    places = [place for place, text in enumerate(mask) if text is None]
    if number >= 0 and number.is_integer():
        inside = _fill(mask[places[0] : places[-1] + 1], f"{number:0{number_format.least_digits}.0f}")
    else:
        inside = f"{number:.12g}"
    before, after = ("".join(filter(None, part)) for part in (mask[: places[0]], mask[places[-1] + 1 :]))
    return Shown("exact", before + inside + after)


def _fill(mask: tuple[str | None, ...], digits: str) -> str:
    """From the right, as in a phone number's `00000-0000`. The first place takes the digits that are left."""
    text = ""
    for literal in reversed(mask):
        if literal is None:
            text, digits = digits[-1:] + text, digits[:-1]
        elif digits:
            text = literal + text
    return digits + text


def show_duration(total_seconds: float) -> Shown:
    """As H:MM:SS, however long it is."""
    minutes, seconds = divmod(round(abs(total_seconds)), 60)
    return Shown("text", f"{'-' * (total_seconds < 0)}{minutes // 60}:{minutes % 60:02}:{seconds:02}")
