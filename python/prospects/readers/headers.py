"""Where a table starts among titles and comments, and which rows below it are notes."""

import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass

from prospects.readers.decoding import clean

Row = Sequence[str]

SAMPLE_ROWS = 200
_NUMBER = re.compile(r"[+-]?[\d.,' ]*\d")
_YEAR = re.compile(r"(1[6-9]|2[0-3])\d\d(\.0)?")
_NOTE = re.compile(r"#|\*+ ?\w|(sources?|(foot)?notes?|fuentes?|notas?|n\.?b\.?) ?:", re.I)
_WORD = re.compile(r"[^\W\d]{2}")


@dataclass(frozen=True)
class Header:
    """A header: its index among the rows, and its names by their position in a row."""

    index: int
    names: dict[int, str]

    @property
    def width(self) -> int:
        """The number of cells up to the last name."""
        return max(self.names, default=-1) + 1


def find_header(rows: Sequence[Row]) -> Header:
    """The header among a file's first rows. A column with no name and no cells is left out."""
    cleaned = [[clean(cell) for cell in row] for row in rows]
    filled = [index for index, row in enumerate(cleaned) if any(row)]
    if not filled:
        return Header(0, {})
    candidates = [index for index in filled if not _is_comment(cleaned[index])] or filled
    extents = Counter(extent(cleaned[index]) for index in candidates)
    width = max(extents, key=lambda cells: (cells > 1, extents[cells], cells))
    index = next(
        (
            index
            for order, index in enumerate(candidates)
            if not _is_title(index, candidates[order + 1 :], rows, cleaned, width)
        ),
        candidates[0],
    )
    header, below = cleaned[index], cleaned[index + 1 :]
    return Header(
        index,
        {
            at: " ".join(name.split())
            for at, name in enumerate(header[: extent(header)])
            if name or any(row[at] for row in below if at < len(row))
        },
    )


def extent(row: Row) -> int:
    """The number of cells up to the last filled one."""
    return next((at for at in range(len(row), 0, -1) if row[at - 1]), 0)


def is_note(row: Row, above: Row) -> bool:
    """Whether a last row is a remark. One that starts like the row above was cut short."""
    filled = [(at, cell) for at, cell in enumerate(row) if cell]
    if not filled:
        return False
    at, first = filled[0]
    if _NOTE.match(first):
        return first.startswith("#") or not (len(filled) > 1 and _NOTE.match("".join(above[:1])))
    is_cut_short = any(above[1:]) and "".join(above[at : at + 1]).startswith(first)
    return len(filled) == 1 and not is_cut_short and bool(_WORD.search(first))


def starts_another_table(row: Row, width: int, is_after_blank: bool) -> bool:
    """Whether a row is no part of the table above it, which is `width` cells wide."""
    is_short = 2 * sum(map(bool, row)) <= width
    is_words = not any(_NUMBER.fullmatch(cell) for cell in row)
    return is_short + is_words + is_after_blank >= 2


def _is_comment(row: Row) -> bool:
    first = next(cell for cell in row if cell)
    return first.startswith("#") and not (first == "#" and sum(map(bool, row)) > 1)


def _is_title(
    index: int, later: Sequence[int], raw: Sequence[Row], rows: Sequence[Row], width: int
) -> bool:
    row = rows[index]
    count = sum(map(bool, row))
    if count == 1:
        return width > 1
    following = next((at for at in later if sum(map(bool, rows[at])) > 1), None)
    if following is None:
        return False
    # A sentence that was split at its commas has a space after each.
    if _is_prose(raw[index]) and not _is_prose(raw[following]) and _is_names(rows[following]):
        return True
    # A fuller row of names, with rows below it, is the header if no row of data comes first.
    for at in later[:-1][:30]:
        cells = sum(map(bool, rows[at]))
        if cells > count and extent(rows[at]) >= width and _is_names(rows[at]):
            return extent(row) < width or 2 * count <= cells
        if cells > max(2, width / 2) and not _is_prose(raw[at]):
            break
    return _is_prose(raw[index]) and any(
        not _is_prose(raw[at]) and _is_names(rows[at]) and extent(rows[at]) >= width > 1
        for at in later[:-1][:30]
    )


def _is_prose(row: Row) -> bool:
    rest = [cell for cell in row[1:] if cell.strip()]
    return bool(rest) and all(cell.startswith(" ") for cell in rest)


def _is_names(row: Row) -> bool:
    return all(_YEAR.fullmatch(cell) or not _NUMBER.fullmatch(cell) for cell in row)
