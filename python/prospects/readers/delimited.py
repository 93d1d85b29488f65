"""Delimited text: its delimiter and header from the first lines, then its cells through Arrow."""

import csv
import io
import re
from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import groupby, islice
from pathlib import Path
from typing import Any

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
import pyarrow.csv
from numpy.typing import NDArray

from prospects.errors import InputError
from prospects.readers.decoding import clean
from prospects.readers.headers import (
    SAMPLE_ROWS,
    Header,
    extent,
    find_header,
    is_note,
    starts_another_table,
)

# On equal evidence the first wins: commas are the likeliest to be part of a cell.
_DELIMITERS = "\t;|,"
_DECLARED = re.compile(r'\s*"?sep ?= ?([^\w\r\n"])"?[\t;|, ]*(?=[\r\n])', re.I)
_QUOTED_NAMES = re.compile(r'^"[^"\r\n]*"( "[^"\r\n]*")+ *\r?$', re.M)
_LINE_END = re.compile(rb"\r\n|\r|\n")
_BLANK = r"^[\s\p{Z}\x{feff}\x{200b}\x1a]*$"


@dataclass(frozen=True)
class Layout:
    """How a file is split. Most rows have `cells` cells; `lines` lines come before the first."""

    delimiter: str
    header: Header
    cells: int
    lines: int
    has_row_names: bool = False


def split(text: str, delimiter: str) -> Any:
    """A `csv` reader of the text."""
    return csv.reader(
        io.StringIO(text, newline=""),
        delimiter=delimiter,
        escapechar="\\" if delimiter == " " else None,
    )


def find_layout(start: str) -> Layout:
    """The layout that the first lines of a file show."""
    declared = _DECLARED.match(start)
    marks = declared[1] if declared else _DELIMITERS + " " * bool(_QUOTED_NAMES.search(start))
    samples = {mark: _sample(start, mark) for mark in marks}
    delimiter = max(marks, key=lambda mark: _longest_even_run(samples[mark][0]))
    rows, lines = samples[delimiter]
    if not declared and not _longest_even_run(rows):
        delimiter = ","
        rows, lines = samples[delimiter]
    if declared and rows:
        rows[next((at for at, row in enumerate(rows) if "".join(row).strip()), 0)] = []
    header = find_header(rows)
    below = [row for row in rows[header.index + 1 :] if any(row)]
    # R's write.table numbers the rows, in a first column that its header leaves out.
    has_row_names = len(below) > 1 and all(
        len(row) == len(rows[header.index]) + 1 and row[-1] and row[0] == str(number)
        for number, row in enumerate(below, start=1)
    )
    if has_row_names:
        header = replace(header, names={at + 1: name for at, name in header.names.items()})
    lengths = Counter(len(row) for row in below if len(row) >= header.width)
    cells = max(lengths, key=lengths.__getitem__, default=header.width)
    return Layout(delimiter, header, cells, lines[header.index] if lines else 0, has_row_names)


def _sample(start: str, delimiter: str) -> tuple[list[list[str]], list[int]]:
    """The first rows, and the line on which each ends."""
    reader = split(start, delimiter)
    rows, lines = [], []
    try:
        for row in islice(reader, SAMPLE_ROWS):
            rows.append(row)
            lines.append(reader.line_num)
    except csv.Error:
        pass  # An endless cell: the file has another delimiter, or none.
    return rows, lines


def _longest_even_run(rows: Sequence[Sequence[str]]) -> int:
    lengths = (len(row) for row in rows if "".join(row).strip() and not row[0].startswith("#"))
    return max((len(list(run)) for length, run in groupby(lengths) if length > 1), default=0)


class _Stream(io.RawIOBase):
    """Pieces of bytes as a file."""

    def __init__(self, first: bytes, rest: Iterator[bytes]) -> None:
        self._piece, self._rest = memoryview(first), rest

    def readable(self) -> bool:
        return True

    def readinto(self, buffer: Any) -> int:
        while not self._piece:
            if (piece := next(self._rest, None)) is None:
                return 0
            self._piece = memoryview(piece)
        size = min(len(buffer), len(self._piece))
        buffer[:size], self._piece = self._piece[:size], self._piece[size:]
        return size


@dataclass
class Body:
    """The rows below a header. Columns are named by position; odd rows are kept by number."""

    path: Path
    layout: Layout
    cells: pa.Table
    rows: NDArray[np.int32]
    uneven: dict[int, list[str]]

    def check_quotes(self) -> None:
        """Refuse a quotation mark left open, which takes the rest of the file for one cell."""
        numbers = [*self.rows[-1:].tolist(), *self.uneven]
        if not numbers:
            return
        last = max(numbers)
        cell = (
            self.uneven[last][-1:] if last in self.uneven else [self.cells.columns[-1][-1].as_py()]
        )
        lines = "".join(cell).splitlines()[1:]
        if any(
            line.count(self.layout.delimiter) >= max(self.layout.cells - 1, 1) for line in lines
        ):
            raise InputError(f"{self.path}, row {last}: a quotation mark is never closed")

    def drop_blank_rows(self) -> None:
        """Leave out the rows in which no cell is filled."""
        blank = np.arange(len(self.rows))
        for column in self.cells.columns:
            if len(blank):
                cells = column if len(blank) == len(column) else column.take(blank)
                is_blank = pc.match_substring_regex(cells.cast(pa.string()), _BLANK)
                blank = blank[is_blank.to_numpy()]
        if len(blank):
            keep = np.ones(len(self.rows), dtype=bool)
            keep[blank] = False
            self.cells, self.rows = self.cells.filter(keep), self.rows[keep]
        self.uneven = {number: row for number, row in self.uneven.items() if any(row)}

    def drop_second_table(self) -> int | None:
        """End the table where another starts, and return that row."""
        is_filled = [pc.not_equal(cells, "").to_numpy() for cells in self.cells.columns]
        width = len(self.layout.header.names)
        numbers = np.sort(np.concatenate([self.rows, list(self.uneven)]).astype(int))
        after_blank = set(numbers[1:][np.diff(numbers) > 1].tolist())
        short = self.rows[2 * np.sum(is_filled, axis=0) <= width].tolist()
        for number in sorted({*after_blank, *short, *self.uneven}):
            if starts_another_table(self._row(number), width, number in after_blank):
                self._end_before(number)
                return int(number)
        return None

    def drop_notes(self) -> list[tuple[int, str]]:
        """Leave out the remarks below the table, and return them with their rows."""
        notes: list[tuple[int, str]] = []
        while len(self.layout.header.names) > 1:
            last = sorted([*self.rows[-2:].tolist(), *self.uneven])[-2:]
            if len(last) < 2 or not is_note(row := self._row(last[1]), self._row(last[0])):
                break
            notes.insert(0, (last[1], " ".join(filter(None, row))))
            self._end_before(last[1])
        return notes

    def even_out(self) -> None:
        """Take in the rows that differ only in empty cells at their end, and refuse the others."""
        header = self.layout.header
        rows = {number: row for number, row in self.uneven.items() if not row[0].startswith("#")}
        for name in self.cells.column_names[self.layout.has_row_names :]:
            if int(name) not in header.names:
                is_blank = pc.match_substring_regex(self.cells[name].cast(pa.string()), _BLANK)
                if (first := pc.index(is_blank, False).as_py()) >= 0:
                    raise self._ragged(int(self.rows[first]), int(name) + 1)
        for number, row in rows.items():
            if len(row) < header.width or extent(row) > header.width:
                raise self._ragged(number, len(row))
        if rows:
            columns = {
                name: ["".join(row[int(name) : int(name) + 1]) for row in rows.values()]
                for name in self.cells.column_names
            }
            cells = pa.concat_tables([self.cells, pa.table(columns).cast(self.cells.schema)])
            numbers = np.concatenate([self.rows, list(rows)]).astype(np.int32)
            self.cells, self.rows = cells.take(np.argsort(numbers)), np.sort(numbers)

    def _ragged(self, number: int, cells: int) -> InputError:
        width = self.layout.header.width
        cause = f"has {cells} cells, and the header has {width}"
        if cells == width or (cells < width and number not in self.uneven):
            cause = f"column {cells} is filled, but has no name in the header"
        elif cells > width and self.layout.delimiter == ",":
            cause += "; put quotes around a cell that holds a comma"
        return InputError(f"{self.path}, row {number}: {cause}")

    def _row(self, number: int) -> list[str]:
        if number in self.uneven:
            return self.uneven[number]
        at = int(np.searchsorted(self.rows, number))
        return [clean(column[at].as_py()) for column in self.cells.columns]

    def _end_before(self, number: int) -> None:
        count = int(np.searchsorted(self.rows, number))
        self.cells, self.rows = self.cells[:count], self.rows[:count]
        self.uneven = {at: row for at, row in self.uneven.items() if at < number}


def read_body(
    path: Path, layout: Layout, utf8: Iterator[bytes], wanted: Sequence[int], is_large: bool
) -> Body:
    """Split the text below the header, keeping the wanted columns and those with no name.

    A large file is streamed, and each distinct text of a column is held once.
    """
    first = next(utf8)
    ends = [line.end() for line in islice(_LINE_END.finditer(first), layout.lines)]
    first = first[ends[-1] :] if len(ends) == layout.lines else b""
    stream = (
        io.BufferedReader(_Stream(first, utf8))
        if is_large
        else pa.BufferReader(b"".join([first, *utf8]) or b"\n")
    )
    names = [str(at) for at in range(layout.cells)]
    # The first column shows notes, and the last a quotation mark left open.
    skipped = set(layout.header.names) - {0, *wanted, layout.cells - 1}
    kept = [name for at, name in enumerate(names) if at not in skipped]
    kind = pa.dictionary(pa.int32(), pa.string()) if is_large else pa.string()
    header_row = layout.header.index + 1
    uneven: dict[int, str] = {}

    def set_aside(row: pyarrow.csv.InvalidRow) -> str:
        uneven[header_row + row.number] = row.text
        return "skip"

    try:
        cells = pyarrow.csv.read_csv(
            stream,
            # Arrow knows the numbers of rows only when it reads them on one thread.
            pyarrow.csv.ReadOptions(column_names=names, use_threads=False, block_size=1 << 22),
            pyarrow.csv.ParseOptions(
                delimiter=layout.delimiter,
                escape_char="\\" if layout.delimiter == " " else False,
                newlines_in_values=True,
                ignore_empty_lines=False,
                invalid_row_handler=set_aside,
            ),
            pyarrow.csv.ConvertOptions(
                column_types=dict.fromkeys(kept, kind), include_columns=kept, check_utf8=False
            ),
        )
    except pa.ArrowInvalid as error:
        raise InputError(
            f"{path}: cannot be split into cells; a quotation mark may be left open ({error})"
        ) from error
    rows = header_row + np.arange(1, len(cells) + len(uneven) + 1, dtype=np.int32)
    rows = np.delete(rows, [number - header_row - 1 for number in uneven])
    odd_rows = {}
    for number, text in uneven.items():
        try:
            odd_rows[number] = [clean(cell) for cell in next(split(text, layout.delimiter), [])]
        except csv.Error as error:
            raise InputError(f"{path}, row {number}: a quotation mark is never closed") from error
    return Body(path, layout, cells, rows, odd_rows)
