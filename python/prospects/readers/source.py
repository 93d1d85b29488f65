"""A file as readers see it: unpacked, decoded and split into cells. All decoding is here."""

import codecs
import csv
import gzip
import re
import zlib
from collections import Counter
from collections.abc import Collection
from functools import cached_property
from pathlib import Path

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
import pyarrow.csv
import pyarrow.parquet

from prospects.errors import InputError
from prospects.readers.table import Table

_DELIMITERS = "\t,;"
_FIRST_LINE = re.compile(r"\s*?([^\r\n]*\S[^\r\n]*)(?:\r\n|\r|\n|$)")
_LINE_END = re.compile(r"\r\n|\r|\n")


class Source:
    """One file. Each step is done when first needed, and once."""

    def __init__(self, path: Path) -> None:
        self.path = path
        self.notes: list[str] = []

    @property
    def stem(self) -> str:
        """The file's name without its extensions."""
        return self.path.name.partition(".")[0]

    def error(self, cause: str, row: int | None = None) -> InputError:
        """An error that names this file."""
        return InputError(f"{self.path}{f', row {row}' if row else ''}: {cause}")

    @cached_property
    def stored(self) -> bytes:
        """The bytes on disk."""
        try:
            return self.path.read_bytes()
        except OSError as error:
            raise self.error(f"cannot be read: {error.strerror}") from error

    @cached_property
    def content(self) -> bytes:
        """The bytes after unpacking."""
        content = self.stored
        if content.startswith(b"\x1f\x8b"):
            try:
                content = gzip.decompress(content)
            except (OSError, EOFError, zlib.error) as error:
                raise self.error(f"the gzip data is damaged or cut short ({error})") from error
        if not content:
            raise self.error("the file is empty")
        return content

    @property
    def is_parquet(self) -> bool:
        return self.content.startswith(b"PAR1")

    @cached_property
    def text(self) -> str:
        """The content as text."""
        if self.content.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):
            try:
                return self.content.decode("utf-16")
            except UnicodeDecodeError as error:
                raise self.error("the UTF-16 text is damaged or cut short") from error
        if b"\0" in self.content:
            raise self.error("binary data, neither text nor parquet; save the table as CSV")
        try:
            return self.content.decode("utf-8-sig")
        except UnicodeDecodeError:
            self.notes.append("not UTF-8, so read as Latin-1")
            return self.content.removeprefix(codecs.BOM_UTF8).decode("latin-1")

    @cached_property
    def columns(self) -> tuple[str, ...]:
        """The header's names, trimmed and in lower case."""
        return tuple(name.lower() for name in self.spelt_columns)

    @cached_property
    def spelt_columns(self) -> tuple[str, ...]:
        """The header's names, trimmed."""
        if self.is_parquet:
            names = self._parquet.column_names
        else:
            try:
                names = next(csv.reader([self._header[1]], delimiter=self._delimiter))
            except csv.Error as error:
                raise self.error(f"the first line is not a header ({error})") from error
        return tuple(name.strip() for name in names)

    def table(self, unused: Collection[str] = ()) -> Table:
        """The cells. Those of a text file stay text, so that no type is ever guessed.

        Only `unused` columns may share a name, as a life table's lx and Lx do in lower case.
        """
        for name, count in Counter(self.columns).items():
            if count > 1 and name not in unused:
                raise self.error(f"the header has {count} columns named {name!r}")
        if self.is_parquet:
            cells = self._parquet.rename_columns(self.columns)
            table = Table(self.path, cells, np.arange(1, len(cells) + 1, dtype=np.int32))
        else:
            table = self._split_text()
        if not len(table.rows):
            raise self.error("has a header but no rows")
        return table

    @cached_property
    def _parquet(self) -> pa.Table:
        try:
            return pyarrow.parquet.ParquetFile(pa.BufferReader(self.content)).read()
        except (pa.ArrowException, OSError) as error:
            raise self.error(f"the parquet data is damaged or cut short ({error})") from error

    @cached_property
    def _header(self) -> re.Match[str]:
        start = self.text.lstrip()[:1]
        if start == "<":
            raise self.error("an HTML or XML page, not data; a download may have failed")
        header = _FIRST_LINE.match(self.text) if start else None
        if header is None:
            raise self.error("the file is empty")
        return header

    @property
    def _delimiter(self) -> str:
        return max(_DELIMITERS, key=self._header[1].count)

    def _split_text(self) -> Table:
        header_row = len(_LINE_END.findall(self.text, 0, self._header.start(1))) + 1
        body = self.text[self._header.end() :].encode()
        if not body:
            raise self.error("has a header but no rows")
        uneven: list[pyarrow.csv.InvalidRow] = []

        def skip_if_blank(row: pyarrow.csv.InvalidRow) -> str:
            uneven.append(row)
            return "error" if row.text.strip() else "skip"

        try:
            cells = pyarrow.csv.read_csv(
                pa.BufferReader(body),
                # Arrow knows the numbers of rows only when it reads them on one thread.
                pyarrow.csv.ReadOptions(
                    column_names=self.columns, use_threads=False, block_size=1 << 24
                ),
                pyarrow.csv.ParseOptions(
                    delimiter=self._delimiter,
                    newlines_in_values=True,
                    ignore_empty_lines=False,
                    invalid_row_handler=skip_if_blank,
                ),
                pyarrow.csv.ConvertOptions(column_types=dict.fromkeys(self.columns, pa.string())),
            )
        except pa.ArrowInvalid as error:
            if not uneven or not uneven[-1].text.strip():
                raise self.error(f"cannot be split into cells ({error})") from error
            row = uneven[-1]
            raise self.error(
                f"has {row.actual_columns} cells, and the header has {row.expected_columns}",
                header_row + row.number,
            ) from error
        rows = header_row + np.arange(1, len(cells) + len(uneven) + 1, dtype=np.int32)
        rows = np.delete(rows, [row.number - 1 for row in uneven])
        # A quote left open in the last column takes the rest of the file for one cell.
        if len(cells) and body.count(b'"') % 2 and "\n" in cells.columns[-1][-1].as_py():
            raise self.error("a quotation mark is never closed", int(rows[-1]))
        is_blank = np.ones(len(cells), dtype=bool)
        for column in cells.columns:
            if is_blank.any():
                is_blank &= pc.equal(pc.utf8_trim_whitespace(column), "").to_numpy()
        if is_blank.any():
            cells, rows = cells.filter(~is_blank), rows[~is_blank]
        return Table(self.path, cells, rows)
