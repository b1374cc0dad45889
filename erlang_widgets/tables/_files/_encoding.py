"""Bytes to text, without guessing between code pages."""

import codecs
import re

from .._errors import TableError

_MARKS = {  # the mark of UTF-32 starts with that of UTF-16, so it comes first
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
    codecs.BOM_UTF8: "utf-8",
}

# What other code pages, or damaged UTF-8, look like when they are read as Windows-1252.
_NOT_WESTERN = re.compile(
    r"""
      [À-ÿ]{4} | [^\x00-\x7f]{5}                                     # a run of accents
    | (?<![A-Za-z]) [^\x00-\x7f\xa0–—]{2,} (?![A-Za-z])(?![^\x00-\x7f])  # no plain letter
    | [a-zß-ÿ][À-ÖØ-ÞŠŒŽŸ]                                           # a capital inside a word
    | [A-Za-z][¡-¦¨©¬¯±³¶¸¹¼-¿†‡‰][A-Za-zÀ-ÿ] | [£¥¯][A-Za-zÀ-ÿ]{2}  # a symbol inside a word
    | [ÂÃ][\xa0-¿] | â€                                              # UTF-8
    | [ƒˆ˜\ufffd]
    """,
    re.VERBOSE,
)


def decode(data: bytes, encoding: str | None) -> str:
    """Text from a marked or named encoding, else UTF-8, else plausible Windows-1252."""
    marked = next((name for mark, name in _MARKS.items() if data.startswith(mark)), None)
    known = marked or encoding or _unmarked_utf16(data)
    try:
        return data.decode(known or "utf-8")
    except LookupError:
        raise TableError(
            f"encoding={encoding!r} is not a text encoding: try one such as 'utf-8' or 'cp1250'"
        ) from None
    except UnicodeError as error:
        start = getattr(error, "start", 0)
    if known is None:
        text = data.decode("cp1252", errors="replace")
        odd = _NOT_WESTERN.search(text)
        if odd is None:
            return text
        start = max(start, odd.start())
    line = len((data[:start] + b".").splitlines())
    raise TableError(
        f"line {line} is not {known or 'UTF-8 or Western European'} text: save the table as "
        "'CSV UTF-8' or .xlsx, or name its encoding, such as encoding='cp1251'"
    )


def _unmarked_utf16(data: bytes) -> str | None:
    """Digits and separators in UTF-16 leave a zero in every other byte."""
    head = data[:4096]
    even, odd = head[::2].count(0), head[1::2].count(0)
    if max(even, odd) > len(head) / 5 and min(even, odd) < max(even, odd) / 5:
        return "utf-16-be" if even > odd else "utf-16-le"
    return None
