"""A file as readers see it: unpacked, decoded and split into cells. All decoding starts here."""

import codecs
import csv
import hashlib
import json
import re
from collections import Counter
from collections.abc import Collection, Iterator
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from typing import Any

import numpy as np
import pyarrow as pa
import pyarrow.parquet

from prospects.errors import InputError
from prospects.readers import decoding, delimited, packing, workbook
from prospects.readers.headers import SAMPLE_ROWS, Header, find_header
from prospects.readers.options import ImportOptions
from prospects.readers.table import Table

_HEAD = 20_000
_SAMPLE = 200_000
_LARGE = 100_000_000
_JSON = re.compile(r'\s*(\{\s*["}]|\[\s*[\[\]{"\d-])')
_MARKUP = re.compile(r"\s*<[!?a-zA-Z]")
_BINARY = "binary data, neither text, a workbook nor parquet; save the table as CSV"


@dataclass(frozen=True)
class _Survey:
    """What one pass over the whole content shows."""

    sha256: str
    size: int
    is_utf8: bool
    has_zero_byte: bool


class Source:
    """One file. Each step is done when first needed, and once."""

    def __init__(self, path: Path, options: ImportOptions | None = None) -> None:
        self.path = path
        self.options = options or ImportOptions()
        self.notes: list[str] = []
        if self.options.decimal not in (None, ".", ","):
            raise InputError(f"--decimal must be '.' or ',', not {self.options.decimal!r}")

    @property
    def stem(self) -> str:
        """The file's name without its extensions."""
        return self.path.name.partition(".")[0]

    @property
    def name_words(self) -> list[str]:
        """The words of the stem, in lower case."""
        return re.findall("[a-z]+", self.stem.lower())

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
        """The bytes after unpacking, all at once."""
        return b"".join(packing.pieces(self.path))

    @property
    def size(self) -> int:
        """The number of bytes on disk."""
        return self.path.stat().st_size

    @cached_property
    def sha256(self) -> str:
        """The checksum of the bytes on disk."""
        try:
            with self.path.open("rb") as file:
                return hashlib.file_digest(file, "sha256").hexdigest()
        except OSError as error:
            raise self.error(f"cannot be read: {error.strerror}") from error

    @property
    def content_sha256(self) -> str:
        """The checksum of the bytes after unpacking."""
        return self._survey.sha256

    @property
    def is_parquet(self) -> bool:
        return self._start.startswith(b"PAR1")

    @property
    def is_workbook(self) -> bool:
        return self._start.startswith(workbook.SIGNATURES)

    @property
    def is_json(self) -> bool:
        return bool(_JSON.match(self.head))

    @property
    def head(self) -> str:
        """The start of the text. That of a workbook or of parquet is empty."""
        return "" if self.is_parquet or self.is_workbook else self._sample[:_HEAD]

    @cached_property
    def text(self) -> str:
        """The content as text, all at once."""
        return "".join(self._decoded("JSON or free text"))

    @cached_property
    def json(self) -> Any:
        """The content as JSON."""
        try:
            return json.loads(self.text)
        except json.JSONDecodeError as error:
            raise self.error(f"the JSON is damaged or cut short ({error})") from error
        except RecursionError as error:
            raise self.error("the JSON is nested too deeply to be a table") from error

    @property
    def sheet_names(self) -> tuple[str, ...]:
        """The sheets of a workbook. Other files have none."""
        return self._workbook.sheet_names if self.is_workbook else ()

    @cached_property
    def sheet(self) -> str:
        """The sheet that is read: the one named, or else the first that holds a table."""
        if self.options.sheet:
            return self._workbook.find(self.options.sheet)
        filled = []
        for name in self.sheet_names:
            counts = [sum(map(bool, row)) for row in self._workbook.grid(name)[:SAMPLE_ROWS]]
            if sum(count > 1 for count in counts) > 1:
                return name
            filled += [name] * any(counts)
        if not filled:
            raise self.error("the workbook is empty")
        return filled[0]

    @property
    def delimiter(self) -> str:
        """What separates the cells of text. Other files have nothing."""
        return self._layout.delimiter if self.head else ""

    @property
    def is_blank(self) -> bool:
        """Whether the file holds nothing but spaces and line ends."""
        return self.size < _HEAD and not self.stored.strip(b" \t\r\n\0\xef\xbb\xbf\xff\xfe")

    def grid(self, sheet: str | None = None) -> list[list[str]]:
        """All cells of a sheet or of delimited text, trimmed. Index 0 is row 1."""
        if self.is_workbook:
            return self._workbook.grid(self._workbook.find(sheet) if sheet else self.sheet)
        if self.is_parquet:
            table = self.table(unused=self.columns)
            cells = zip(*map(table.texts, table.cells.column_names), strict=True)
            return [table.cells.column_names, *map(list, cells)]
        return [[decoding.clean(cell) for cell in row] for row in self.typed_rows()]

    def typed_rows(self) -> list[list[str]]:
        """The cells of delimited text exactly as typed. Index 0 is row 1."""
        reader = delimited.split(self.text, self._layout.delimiter)
        try:
            return list(reader)
        except csv.Error as error:
            raise self.error(f"cannot be split into cells ({error})", reader.line_num) from error

    @cached_property
    def columns(self) -> tuple[str, ...]:
        """The header's names, trimmed and in lower case."""
        return tuple(name.lower() for name in self.spelt_columns)

    @cached_property
    def spelt_columns(self) -> tuple[str, ...]:
        """The header's names, trimmed. JSON has none."""
        if self.is_parquet:
            return tuple(map(decoding.clean, self._parquet.schema_arrow.names))
        return () if self.is_json else tuple(self._layout.header.names.values())

    @property
    def header_row(self) -> int:
        """The header's row, counted from 1. Parquet has none, so 0."""
        return 0 if self.is_parquet else self._layout.header.index + 1

    def table(
        self,
        unused: Collection[str] = (),
        only: Collection[str] | None = None,
        ends_at_blank: bool = False,
    ) -> Table:
        """The cells. Those of text and workbooks stay text, so that no type is ever guessed.

        Only `unused` columns may share a name, as a life table's lx and Lx do in lower case.
        With `only`, no other column is kept, and the first of a repeated name is.
        With `ends_at_blank`, a second table below the first is left out.
        """
        if self.is_json:
            raise self.error("holds JSON, not a table with a header")
        for name, count in Counter(self.columns).items():
            if count > 1 and name and name not in unused and only is None:
                raise self.error(f"the header has {count} columns named {name!r}")
        wanted = None if only is None else {name.lower() for name in only}
        kept = {
            name: self.columns.index(name)
            for name in self.columns
            if wanted is None or name in wanted
        }
        if self.is_parquet:
            cells = self._read_parquet(list(kept.values()))
            rows = np.arange(1, len(cells) + 1, dtype=np.int32)
        else:
            positions = list(self._layout.header.names)
            body = self._body([positions[at] for at in kept.values()], ends_at_blank)
            cells = body.cells.select([str(positions[at]) for at in kept.values()])
            rows = body.rows
        if not len(rows):
            raise self.error("has a header but no rows")
        doubts_point = self.delimiter == ";" or (
            self.is_workbook and self._workbook.has_ambiguous_text
        )
        cells = cells.rename_columns(list(kept))
        return Table(self.path, cells, rows, self.options.decimal, doubts_point)

    def _note(self, note: str) -> None:
        if note not in self.notes:
            self.notes.append(note)

    @cached_property
    def _start(self) -> bytes:
        start = next(packing.pieces(self.path), b"")
        if not start:
            raise self.error("the file is empty")
        return start

    @cached_property
    def _survey(self) -> _Survey:
        checksum, size, is_utf8, has_zero_byte = hashlib.sha256(), 0, True, False
        decoder = codecs.getincrementaldecoder(decoding.UTF_8)()
        for piece in packing.pieces(self.path):
            checksum.update(piece)
            size += len(piece)
            has_zero_byte |= b"\0" in piece
            if is_utf8 and (decoder.getstate()[0] or not piece.isascii()):
                try:
                    decoder.decode(piece)
                except UnicodeDecodeError:
                    is_utf8 = False
        is_utf8 &= not decoder.getstate()[0]
        return _Survey(checksum.hexdigest(), size, is_utf8, has_zero_byte)

    @cached_property
    def _first_encoding(self) -> str:
        encoding = decoding.encoding_of(self._start, self.options.encoding)
        if encoding is None:
            raise self.error(_BINARY)
        return encoding

    @cached_property
    def _encoding(self) -> str:
        encoding = self._first_encoding
        if self._survey.has_zero_byte and not encoding.startswith(("utf-16", "utf-32")):
            raise self.error(_BINARY)
        if not self.options.encoding:
            if encoding == decoding.UTF_8 and not self._survey.is_utf8:
                encoding = decoding.fallback_of(self._start)
            if encoding == decoding.MIXED:
                self._note("UTF-8 with stray bytes, which are read as Windows-1252")
            if encoding == decoding.WINDOWS:
                self._note("not UTF-8, so read as Windows-1252 (Latin-1); --encoding names another")
        return encoding

    def _undecodable(self, encoding: str, error: UnicodeError) -> InputError:
        shown = ""
        if isinstance(error, UnicodeDecodeError):
            shown = f" at {error.object[max(error.start - 20, 0) : error.end + 5]!r}"
        return self.error(
            f"the text is damaged, cut short or not {encoding.upper()}{shown}; "
            "name its encoding with --encoding, or save it as CSV UTF-8"
        )

    def _decoded(self, kind: str = "text or parquet") -> Iterator[str]:
        next(packing.pieces(self.path, kind), None)  # Sizes on record refuse before any pass.
        packing.check_size(self.path, self._survey.size, kind)
        try:
            yield from decoding.decoded(packing.pieces(self.path, kind), self._encoding)
        except UnicodeError as error:
            raise self._undecodable(self._encoding, error) from error

    def _utf8(self) -> Iterator[bytes]:
        if self._encoding == decoding.UTF_8 and self._survey.is_utf8:
            return packing.pieces(self.path)
        return (text.encode() for text in self._decoded())

    @cached_property
    def _sample(self) -> str:
        encoding = self._first_encoding
        try:
            text = "".join(decoding.decoded([self._start], encoding, is_whole=False))
        except UnicodeError as error:
            raise self._undecodable(encoding, error) from error
        if not text.strip():
            raise self.error("the file is empty")
        if _MARKUP.match(text):
            raise self.error("an HTML or XML page, not data; a download may have failed")
        if text.startswith("%PDF"):
            raise self.error("a PDF document, not data; save its table as CSV")
        if len(text) > _SAMPLE:
            end = max(text.rfind("\n", 0, _SAMPLE), text.rfind("\r", 0, _SAMPLE))
            return text[: end + 1 or _SAMPLE]
        return text

    @cached_property
    def _workbook(self) -> workbook.Workbook:
        content = b"".join(packing.pieces(self.path, "a workbook"))
        book = workbook.Workbook(self.path, content, self.options.decimal)
        if book.has_errors:
            self._note("the workbook holds errors such as #DIV/0!, which are read as empty cells")
        return book

    @cached_property
    def _layout(self) -> delimited.Layout:
        if not self.is_workbook:
            return delimited.find_layout(self._sample)
        grid = self.grid()
        header = find_header(grid[:SAMPLE_ROWS])
        # Cells of a sheet cannot slip sideways, so one beside the table is a column with no name.
        filled = {at for row in grid[header.index :] for at, cell in enumerate(row) if cell}
        header = Header(header.index, {at: header.names.get(at, "") for at in sorted(filled)})
        return delimited.Layout("", header, header.width, 0)

    def _body(self, wanted: list[int], ends_at_blank: bool) -> delimited.Body:
        layout = self._layout
        if not layout.header.names:
            raise self.error("the file is empty")
        if self.is_workbook:
            rows = self.grid()[self.header_row :]
            numbers = self.header_row + np.arange(1, len(rows) + 1, dtype=np.int32)
            names = [str(at) for at in range(layout.cells)]
            cells = Table.from_rows(self.path, names, rows, numbers).cells
            body = delimited.Body(self.path, layout, cells, numbers, {})
            if len(self.sheet_names) > 1 and not self.options.sheet:
                others = ", ".join(name for name in self.sheet_names if name != self.sheet)
                self._note(f"read the sheet {self.sheet}; --sheet names another ({others})")
        else:
            wanted = list(layout.header.names) if ends_at_blank else wanted
            is_large = self._survey.size > _LARGE and not ends_at_blank
            body = delimited.read_body(self.path, layout, self._utf8(), wanted, is_large)
            body.check_quotes()
        body.drop_blank_rows()
        if ends_at_blank and (end := body.drop_second_table()):
            self._note(f"the table ends before row {end}; what follows is not data")
        for number, note in body.drop_notes():
            self._note(f"row {number} is skipped as a note: {note[:80]!r}")
        body.even_out()
        return body

    @cached_property
    def _parquet(self) -> pyarrow.parquet.ParquetFile:
        try:
            file = pyarrow.parquet.ParquetFile(pa.BufferReader(self.content))
        except (pa.ArrowException, OSError) as error:
            raise self.error(f"the parquet data is damaged or cut short ({error})") from error
        groups = map(file.metadata.row_group, range(file.num_row_groups))
        size = sum(group.total_byte_size for group in groups)
        packing.check_size(self.path, size, "text or parquet")
        return file

    def _read_parquet(self, positions: list[int]) -> pa.Table:
        names = [self._parquet.schema_arrow.names[at] for at in positions]
        try:
            cells = self._parquet.read(names)
        except (pa.ArrowException, OSError) as error:
            raise self.error(f"the parquet data is damaged or cut short ({error})") from error
        return cells.select([cells.column_names.index(name) for name in names])
