"""Numbers as people write them: decimal points or commas, and separators of thousands."""

import re

import pyarrow as pa
import pyarrow.compute as pc

MISSING = ("", "NA", "N/A", "n/a", "#N/A", ".", "..", "...", "\u2026", "-", "\u2013", "\u2014", ":")
MARKS = (".", ",")
# With either mark, this is a number: a thousand times larger with one than with the other.
AMBIGUOUS = r"^[+-]?[1-9]\d{0,2}[.,]\d{3}$"
_SPACER = "[ '\u2019]"


def _pattern(decimal: str) -> str:
    groupings = (
        # In threes, or as in India: 12,34,567.
        rf"[1-9]\d{{0,2}}(?:{mark}\d{{3}})+|[1-9]\d?(?:{mark}\d\d)+{mark}\d{{3}}"
        for mark in ("[,]" if decimal == "." else "[.]", _SPACER)
    )
    whole = "|".join((r"\d+", *groupings))
    return rf"^[+-]?(?:(?:{whole})(?:[{decimal}]\d*)?|[{decimal}]\d+)(?:[eE][+-]?\d+)?$"


PATTERNS = {mark: _pattern(mark) for mark in MARKS}


def without_missing(text: pa.ChunkedArray) -> pa.ChunkedArray:
    """Null in place of every mark of a missing value."""
    return pc.if_else(pc.is_in(text, pa.array(MISSING)), None, text)


def fits(text: pa.ChunkedArray, decimal: str) -> pa.ChunkedArray:
    """Which cells are numbers under a decimal mark. Missing ones are."""
    return pc.match_substring_regex(text, PATTERNS[decimal]).fill_null(True)


def possible_marks(text: pa.ChunkedArray) -> list[str]:
    """The decimal marks under which every cell is a number."""
    return [mark for mark in MARKS if pc.all(fits(text, mark), min_count=0).as_py()]


def to_floats(text: pa.ChunkedArray, decimal: str) -> pa.ChunkedArray:
    """The values of cells that fit a decimal mark."""
    digits = pc.replace_substring_regex(text, _separators(decimal), "")
    return pc.replace_substring(digits, ",", ".").cast(pa.float64())


def readings(cell: str) -> dict[str, str]:
    """One cell in plain digits, under each decimal mark with which it is a number."""
    return {
        mark: re.sub(_separators(mark), "", cell).replace(",", ".")
        for mark in MARKS
        if re.fullmatch(PATTERNS[mark], cell, re.ASCII)
    }


def _separators(decimal: str) -> str:
    return f"[{',' if decimal == '.' else '.'}]|{_SPACER}"
