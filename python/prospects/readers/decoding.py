"""From bytes to text, and from a cell as typed to a cell as meant."""

import codecs
import re
import unicodedata
from collections.abc import Iterable, Iterator

from prospects.errors import InputError

UTF_8, WINDOWS = "utf-8", "cp1252"
MIXED = "utf-8 with bytes of cp1252"
# UTF-32 comes first, since one of its marks starts like one of UTF-16.
_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32-le",
    codecs.BOM_UTF32_BE: "utf-32-be",
    codecs.BOM_UTF16_LE: "utf-16-le",
    codecs.BOM_UTF16_BE: "utf-16-be",
}
_PLAIN = str.maketrans(
    dict.fromkeys("\u00a0\u2007\u2009\u202f\u3000", " ")
    | dict.fromkeys("\ufeff\u200b\u200e\u200f\u2060\x1a", "")
    | {"\u2212": "-"}
)
# The two ways of making Excel keep 004 or 5-9 as text.
_KEPT_AS_TEXT = re.compile(r"""="([^"]*)"|'(?!s[- ])(.*[^'])""")


def encoding_of(start: bytes, named: str | None) -> str | None:
    """The encoding that the first bytes show, else the one named. None for binary data."""
    for mark, encoding in _MARKS.items():
        if start.startswith(mark):
            return encoding
    # Digits and delimiters in UTF-16 have a zero for every other byte.
    even, odd = start[:2000:2].count(0), start[1:2000:2].count(0)
    if max(even, odd) > len(start[:2000]) / 4 and min(even, odd) < max(even, odd) / 20:
        return "utf-16-le" if odd > even else "utf-16-be"
    if b"\0" in start:
        return None
    if named and not start.startswith(codecs.BOM_UTF8):
        try:
            b"a".decode(named, "ignore")
        except (LookupError, UnicodeError):
            raise InputError(
                f"--encoding {named!r} is not known; examples are utf-8, cp1250 and shift_jis"
            ) from None
        return codecs.lookup(named).name
    try:
        codecs.getincrementaldecoder(UTF_8)().decode(start)
    except UnicodeDecodeError:
        return fallback_of(start)
    return UTF_8


def fallback_of(start: bytes) -> str:
    """The encoding of text that is not all UTF-8, judged by most of its first accents."""
    text = start.decode(UTF_8, "replace")
    stray = text.count("\ufffd")
    accents = len(text) - len(text.encode("ascii", "ignore")) - stray
    return MIXED if accents and accents >= stray else WINDOWS


def _as_windows(error: UnicodeError) -> tuple[str, int]:
    if not isinstance(error, UnicodeDecodeError):
        raise error
    return error.object[error.start : error.end].decode(WINDOWS), error.end


codecs.register_error(MIXED, _as_windows)


def decoded(pieces: Iterable[bytes], encoding: str, is_whole: bool = True) -> Iterator[str]:
    """Text without its byte-order mark. The start of a file may end within a character."""
    codec, errors = (UTF_8, MIXED) if encoding == MIXED else (encoding, "strict")
    decoder = codecs.getincrementaldecoder(codec)(errors)
    for number, piece in enumerate(pieces):
        piece = piece if number else piece.removeprefix(codecs.BOM_UTF8)
        text = decoder.decode(piece)
        yield text if number else text.lstrip("\ufeff")
    yield decoder.decode(b"", final=is_whole)


def clean(cell: str) -> str:
    """A cell without stray or invisible spaces and Excel's guards, in composed characters."""
    if not cell.isascii() or "\x1a" in cell:
        cell = unicodedata.normalize("NFC", cell.translate(_PLAIN))
    cell = cell.strip()
    if cell.startswith(("=", "'")) and (kept := _KEPT_AS_TEXT.fullmatch(cell)):
        return (kept[1] or kept[2] or "").strip()
    return cell
