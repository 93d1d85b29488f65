"""Cells with their row numbers, and their conversion to numbers and labels."""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
from numpy.typing import ArrayLike, NDArray

from prospects.errors import InputError
from prospects.readers import numbers
from prospects.readers.decoding import clean

_EVIDENCE_ROWS = 2000
_NEEDS_CLEANING = r"^[=']|[^ -~]"


@dataclass(frozen=True)
class Table:
    """A file's cells. `rows` numbers them as a spreadsheet would.

    `decimal` is the decimal mark, if the user named it. `doubts_point` says that the file is of
    a kind in which 1.234 may well be a thousand and more, as one with semicolons is.
    """

    path: Path
    cells: pa.Table
    rows: NDArray[np.int32]
    decimal: str | None = None
    doubts_point: bool = False

    @classmethod
    def from_rows(
        cls,
        path: Path,
        header: Sequence[str],
        rows: Sequence[Sequence[str]],
        row_numbers: ArrayLike,
        decimal: str | None = None,
    ) -> "Table":
        """A table of text cells. Short rows are filled up; of repeated names the first is kept."""
        numbered = np.asarray(row_numbers, dtype=np.int32)
        for row, number in zip(rows, numbered, strict=True):
            if any(row[len(header) :]):
                raise InputError(
                    f"{path}, row {number}: has {len(row)} cells, and the header has {len(header)}"
                )
        columns: dict[str, pa.Array] = {}
        for at, name in enumerate(header):
            if name not in columns:
                cells = [row[at] if at < len(row) else "" for row in rows]
                columns[name] = pa.array(cells, pa.string())
        return cls(path, pa.table(columns), numbered, decimal)

    def error(self, position: int, column: str, cause: str) -> InputError:
        """An error that names one cell and quotes it."""
        cell = self.cells[column][position].as_py()
        shown = "an empty cell" if cell in (None, "") else repr(cell)[:60]
        return InputError(
            f"{self.path}, row {self.rows[position]}, column {column}: {shown} {cause}"
        )

    def refuse(self, is_bad: ArrayLike, column: str, cause: str) -> None:
        """Raise the error of the first marked cell of a column, if there is one."""
        marked = np.flatnonzero(np.asarray(is_bad, dtype=bool))
        if len(marked):
            raise self.error(int(marked[0]), column, cause)

    def labels(self, column: str) -> tuple[NDArray[np.int32], list[str]]:
        """A column as positions in the list of its distinct texts. `NA` is text like any other."""
        cells = self.cells[column]
        if not pa.types.is_dictionary(cells.type) or cells.null_count:
            cells = self._raw_text(column)
        # Encoding anew leaves out the texts of rows that were filtered away.
        spelt = cells.dictionary_encode().combine_chunks()
        used = spelt.indices.dictionary_encode()
        distinct = spelt.dictionary.take(used.dictionary).cast(pa.string())
        cleaned = _cleaned(pa.chunked_array([distinct])).combine_chunks().dictionary_encode()
        return cleaned.indices.to_numpy()[used.indices.to_numpy()], cleaned.dictionary.to_pylist()

    def texts(self, column: str) -> list[str]:
        """A column as trimmed text."""
        codes, labels = self.labels(column)
        return list(np.array(labels, dtype=object)[codes])

    def numbers(self, column: str) -> NDArray[np.float64]:
        """A column as numbers, with NaN where a cell is empty or marked as missing."""
        cells = self.cells[column]
        if _is_numeric(cells.type):
            return np.asarray(cells.cast(pa.float64(), safe=False).to_numpy())
        text = numbers.without_missing(self._raw_text(column))
        values = None
        if self.decimal != ",":
            with suppress(pa.ArrowInvalid):
                values = text.cast(pa.float64())
        if values is None or self._may_group_thousands(text):
            text = numbers.without_missing(_cleaned(text.fill_null("")))
            values = numbers.to_floats(text, self._decimal_mark(column, text))
        # Arrow takes the words "nan" and "inf" for numbers.
        self.refuse(pc.invert(pc.is_finite(values)).fill_null(False), column, "is not a number")
        return np.asarray(values.to_numpy())

    def integers(self, column: str, low: int = 1, high: int = 2**31 - 1) -> NDArray[np.int32]:
        """A column in which every cell is a whole number from `low` to `high`."""
        values = self.numbers(column)
        is_valid = (values >= low) & (values <= high) & (values == np.floor(values))
        if not is_valid.all():
            raise self.error(
                int(np.argmin(is_valid)), column, f"is not a whole number from {low} to {high}"
            )
        return values.astype(np.int32)

    def _may_group_thousands(self, text: pa.ChunkedArray) -> bool:
        """Whether the points of a column of plain numbers need a closer look."""
        if self.decimal or numbers.possible_marks(text[:100]) == ["."]:
            return False
        if not pc.any(pc.match_substring(text, ".")).as_py():
            return False
        return self.doubts_point or self._marks_shown == {","}

    def _decimal_mark(self, column: str, text: pa.ChunkedArray) -> str:
        fits = {mark: numbers.fits(text, mark).to_numpy() for mark in numbers.MARKS}
        self.refuse(~(fits["."] | fits[","]), column, "is not a number")
        if self.decimal:
            self.refuse(
                ~fits[self.decimal], column, f"is not a number under --decimal '{self.decimal}'"
            )
            return self.decimal
        possible = [mark for mark in numbers.MARKS if fits[mark].all()]
        if not possible:
            first, second = sorted(int(np.argmin(fit)) for fit in fits.values())
            raise self.error(
                second,
                column,
                f"has another decimal mark than {text[first].as_py()!r} in row "
                f"{self.rows[first]}; write both alike, and name the mark with --decimal",
            )
        is_ambiguous = pc.match_substring_regex(text, "[.,]").fill_null(False)
        if len(possible) == 1 or not pc.any(is_ambiguous).as_py():
            return possible[0]
        # Other columns can put a plain point in doubt, but are too weak to overrule it.
        if not self.doubts_point and not pc.any(pc.match_substring(text, ",")).as_py():
            if self._marks_shown != {","}:
                return "."
        elif len(self._marks_shown) == 1:
            return next(iter(self._marks_shown))
        position = pc.index(is_ambiguous, True).as_py()
        cell = text[position : position + 1]
        point, comma = (numbers.to_floats(cell, mark)[0].as_py() for mark in numbers.MARKS)
        raise self.error(
            position,
            column,
            f"is ambiguous: give --decimal '.' to read it as {point:.12g}, "
            f"or --decimal ',' to read it as {comma:.12g}",
        )

    @cached_property
    def _marks_shown(self) -> set[str]:
        """The decimal marks of the columns that are numbers under one mark only."""
        shown = set()
        for name, cells in zip(self.cells.column_names, self.cells.columns, strict=True):
            # A list of footnotes, such as 1,2, is no evidence.
            if "note" in name or not (cells.type == pa.string() or _is_coded(cells.type)):
                continue
            text = _cleaned(cells[:_EVIDENCE_ROWS].cast(pa.string()).fill_null(""))
            if len(marks := numbers.possible_marks(numbers.without_missing(text))) == 1:
                shown.add(marks[0])
        return shown

    def _raw_text(self, column: str) -> pa.ChunkedArray:
        try:
            return self.cells[column].cast(pa.string()).fill_null("")
        except pa.ArrowException as error:
            raise self.error(0, column, "is neither text nor a number") from error


def _is_numeric(kind: pa.DataType) -> bool:
    return bool(
        pa.types.is_integer(kind) or pa.types.is_floating(kind) or pa.types.is_decimal(kind)
    )


def _is_coded(kind: pa.DataType) -> bool:
    return bool(pa.types.is_dictionary(kind) and kind.value_type == pa.string())


def _cleaned(text: pa.ChunkedArray) -> pa.ChunkedArray:
    text = pc.utf8_trim_whitespace(text)
    if not pc.any(pc.match_substring_regex(text, _NEEDS_CLEANING)).as_py():
        return text
    encoded = text.combine_chunks().dictionary_encode()
    distinct = pa.array([clean(cell) for cell in encoded.dictionary.to_pylist()], pa.string())
    return pa.chunked_array([distinct.take(encoded.indices)])
