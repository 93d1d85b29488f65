"""The sheets of an Excel or OpenDocument workbook, as text."""

import datetime
import io
import re
import zipfile
from pathlib import Path

from python_calamine import CalamineError, CalamineWorkbook

from prospects.errors import InputError
from prospects.readers import numbers
from prospects.readers.decoding import clean
from prospects.readers.packing import DAMAGE, check_size, is_workbook

SIGNATURES = (b"PK\x03\x04", b"\xd0\xcf\x11\xe0")
_MOST_CELLS = 50_000_000
_AMBIGUOUS = re.compile(numbers.AMBIGUOUS)


class Workbook:
    """A workbook. Its numbers are written with `decimal`, to agree with those typed as text."""

    def __init__(self, path: Path, content: bytes, decimal: str | None) -> None:
        self._path, self._decimal = path, decimal or "."
        self._grids: dict[str, list[list[str]]] = {}
        self.has_ambiguous_text = self.has_errors = False
        try:
            if content.startswith(b"PK"):
                with zipfile.ZipFile(io.BytesIO(content)) as archive:
                    if not is_workbook(archive):
                        raise InputError(f"{path}: an archive within an archive; unpack it first")
                    size = sum(member.file_size for member in archive.infolist())
                    check_size(path, size, "a workbook")
                    self.has_errors = _has_errors(archive)
            self._book = CalamineWorkbook.from_filelike(io.BytesIO(content))
        except (CalamineError, *DAMAGE) as error:
            raise self._damaged(error) from error
        self.sheet_names: tuple[str, ...] = tuple(self._book.sheet_names)

    def find(self, sheet: str) -> str:
        """The sheet of that name, whatever its letter case, or of that number."""
        for name in self.sheet_names:
            if clean(name).lower() == clean(sheet).lower():
                return name
        if sheet.isdecimal() and 1 <= int(sheet) <= len(self.sheet_names):
            return self.sheet_names[int(sheet) - 1]
        raise InputError(
            f"{self._path}: no sheet is named {sheet!r}; "
            f"--sheet takes one of {', '.join(self.sheet_names)}"
        )

    def grid(self, name: str) -> list[list[str]]:
        """A sheet's cells, from A1 on."""
        if name not in self._grids:
            try:
                sheet = self._book.get_sheet_by_name(name)
                last_row, last_column = sheet.end or (0, 0)
                if (last_row + 1) * (last_column + 1) > _MOST_CELLS:
                    raise InputError(
                        f"{self._path}: too large: the limit for a sheet is {_MOST_CELLS:,} "
                        "cells; save it as CSV"
                    )
                rows = sheet.to_python(skip_empty_area=False) if sheet.end else []
            except CalamineError as error:
                raise self._damaged(error) from error
            self._grids[name] = [[self._text(cell) for cell in row] for row in rows]
        return self._grids[name]

    def _text(self, cell: object) -> str:
        if isinstance(cell, str):
            cell = clean(cell)
            if "." in cell and _AMBIGUOUS.match(cell):
                self.has_ambiguous_text = True
            return cell
        if isinstance(cell, float):
            return str(int(cell)) if cell.is_integer() else repr(cell).replace(".", self._decimal)
        if isinstance(cell, datetime.datetime):
            return cell.isoformat(" ").removesuffix(" 00:00:00")
        return str(cell).upper() if isinstance(cell, bool) else str(cell)

    def _damaged(self, error: Exception) -> InputError:
        return InputError(
            f"{self._path}: the workbook is damaged, cut short or locked by a password ({error})"
        )


def _has_errors(archive: zipfile.ZipFile) -> bool:
    """Whether a formula of an xlsx file has failed. Calamine gives such a cell as empty."""
    sheets = (name for name in archive.namelist() if name.startswith("xl/worksheets/"))
    return any(b' t="e"' in archive.read(name) for name in sheets)
