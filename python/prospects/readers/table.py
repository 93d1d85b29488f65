"""Cells with their row numbers, and their conversion to numbers and labels."""

from dataclasses import dataclass
from pathlib import Path

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
from numpy.typing import ArrayLike, NDArray

from prospects.errors import InputError

_MISSING = pa.array(["", "NA"])
_NUMBER = r"^[+-]?(\d+\.?\d*|\.\d+)([eE][+-]?\d+)?$"


@dataclass(frozen=True)
class Table:
    """A file's cells. `rows` numbers them as a spreadsheet would, the header being row 1."""

    path: Path
    cells: pa.Table
    rows: NDArray[np.int32]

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
        encoded = self._text(column).combine_chunks().dictionary_encode()
        return encoded.indices.to_numpy(), encoded.dictionary.to_pylist()

    def texts(self, column: str) -> list[str]:
        """A column as trimmed text."""
        return list(self._text(column).to_pylist())

    def numbers(self, column: str) -> NDArray[np.float64]:
        """A column as numbers, with NaN where a cell is empty or `NA`."""
        cells = self.cells[column]
        if pa.types.is_integer(cells.type) or pa.types.is_floating(cells.type):
            return np.asarray(cells.cast(pa.float64(), safe=False).to_numpy())
        text = self._text(column)
        text = pc.if_else(pc.is_in(text, _MISSING), None, text)
        try:
            values = text.cast(pa.float64())
            # Arrow takes the words "nan" and "inf" for numbers.
            is_number = pc.is_finite(values)
        except pa.ArrowInvalid:
            is_number = pc.match_substring_regex(text, _NUMBER)
        if (first := pc.index(is_number, False).as_py()) >= 0:
            raise self.error(first, column, "is not a number")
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

    def _text(self, column: str) -> pa.ChunkedArray:
        try:
            text = self.cells[column].cast(pa.string())
        except pa.ArrowException as error:
            raise self.error(0, column, "is neither text nor a number") from error
        return pc.utf8_trim_whitespace(text.fill_null(""))
