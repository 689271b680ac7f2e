"""The bytes of a text file to text, in whichever encoding it was saved."""

import codecs
import re

from irrigation.spreadsheets.cells import CONTROLS, visible
from irrigation.spreadsheets.messages import Message, TableError, gettext_noop

_BYTE_ORDER_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),  # before UTF-16, whose mark it begins with
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8-sig"),
)
_UTF8_LETTER = re.compile(rb"[\xc2\xc3][\x80-\xbf]")
UTF8_SAMPLE_BYTES = 100_000
UTF16_SAMPLE_BYTES = 400


def decode(content: bytes) -> str:
    for encoding in _likely_encodings(content):
        try:
            text = content.decode(encoding).rstrip("\x00\x1a")
        except UnicodeDecodeError as error:
            if encoding.startswith("utf-8") and _has_utf8_letters(content):
                template = gettext_noop("Line %(line)s is not UTF-8, as the rest of the file is. Type it again.")
                raise TableError(Message(template, line=len(content[: error.end].splitlines()))) from None
            continue
        if not CONTROLS.search(text):
            return visible(text)
    template = gettext_noop("The file is neither a workbook nor text in UTF-8, UTF-16 or Windows-1252. Save it as CSV.")
    raise TableError(Message(template))


def _has_utf8_letters(content: bytes) -> bool:
    return len(_UTF8_LETTER.findall(content[:UTF8_SAMPLE_BYTES])) > 1


def _likely_encodings(content: bytes) -> tuple[str, ...]:
    for mark, encoding in _BYTE_ORDER_MARKS:
        if content.startswith(mark):
            return (encoding,)
    # In UTF-16, one of the two bytes of a Latin letter is zero.
    sample = content[:UTF16_SAMPLE_BYTES]
    even_zeros = sample[0::2].count(0)
    odd_zeros = sample[1::2].count(0)
    if max(even_zeros, odd_zeros) > len(sample) // 4:
        return ("utf-16-be" if even_zeros > odd_zeros else "utf-16-le",)
    return ("utf-8", "cp1252")
