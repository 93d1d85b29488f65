"""The fields of a DemoData export, whether it is text, a workbook or a reply of the API."""

from collections.abc import Collection
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from prospects.readers.databases.demodata_codes import FIELDS, SUPERSEDED_BY
from prospects.readers.source import Source
from prospects.readers.table import Table

_MISSING = ("NA", "NULL")
_SPANISH = {"edad", "edad_grupo", "sexo", "anio_medio", "pop"}


@dataclass(frozen=True)
class Fields:
    """A file's cells, and the column that holds each of the `FIELDS` it has."""

    table: Table
    columns: dict[str, str]

    def __contains__(self, field: str) -> bool:
        return field in self.columns

    def labels(self, field: str) -> tuple[NDArray[np.int32], list[str]]:
        """A field as positions in a list of texts. What is absent or missing is empty."""
        if field not in self:
            return np.zeros(len(self.table.rows), dtype=np.int32), [""]
        codes, texts = self.table.labels(self.columns[field])
        return codes, [_tidied(text) for text in texts]

    def numbers(self, field: str) -> NDArray[np.float64]:
        """A field as numbers, with NaN where it is absent or missing."""
        if field not in self:
            return np.full(len(self.table.rows), np.nan)
        return self.table.numbers(self.columns[field])

    def refuse(self, is_bad: Any, field: str, cause: str) -> None:
        self.table.refuse(is_bad, self.columns[field], cause)

    def at(self, positions: NDArray[Any]) -> "Fields":
        """The fields of some rows."""
        cells, rows = self.table.cells.take(positions), self.table.rows[positions]
        return Fields(replace(self.table, cells=cells, rows=rows), self.columns)

    def texts(self, field: str) -> pd.Series:
        codes, texts = self.labels(field)
        return pd.Series(np.array(texts, dtype=object)[codes], dtype=object)


def _tidied(text: str) -> str:
    """A cell as DemoData wrote it, before R marked gaps or pandas made its ids decimal."""
    if text.endswith(".0") and text[:-2].isdigit():
        return text[:-2]
    return "" if text in _MISSING else text


def has_fields(source: Source) -> bool:
    if source.is_json:
        names = {name.lower() for record in _json_records(source)[:1] for name in record}
        return _is_demodata(names) or _is_empty_reply(source)
    return _is_demodata(source.columns)


def read_fields(source: Source) -> Fields:
    if not source.is_json:
        columns = _choose_columns(source.columns)
        # The workbook that DemoData writes repeats these two.
        table = source.table(unused=("locname", "indicatorname"), only=list(columns.values()))
        return Fields(table, columns)
    if _is_empty_reply(source):
        raise source.error("the reply holds no records; the request failed or matched nothing")
    records = []
    for number, record in enumerate(_json_records(source), start=1):
        if not isinstance(record, dict):
            raise source.error("is not a record with named fields", number)
        records.append({name.lower(): cell for name, cell in record.items()})
    columns = _choose_columns(
        {name for record in records for name, cell in record.items() if cell is not None}
        | {"datavalue"}
    )
    header = list(columns.values())
    rows = [
        ["" if record.get(name) is None else str(record[name]) for name in header]
        for record in records
    ]
    return Fields(Table.from_rows(source.path, header, rows, range(1, len(rows) + 1)), columns)


def _json_records(source: Source) -> list[Any]:
    records = source.json.get("data") if isinstance(source.json, dict) else source.json
    return records if isinstance(records, list) and records and isinstance(records[0], dict) else []


def _is_empty_reply(source: Source) -> bool:
    return isinstance(source.json, dict) and "success" in source.json and not _json_records(source)


def _is_demodata(names: Collection[str]) -> bool:
    known = sum(header in names for headers in FIELDS.values() for header in headers)
    return ("datavalue" in names and known > 1) or set(names) >= _SPANISH


def _choose_columns(names: Collection[str]) -> dict[str, str]:
    found = {
        field: present[0]
        for field, headers in FIELDS.items()
        if (present := [header for header in headers if header in names])
    }
    return {field: name for field, name in found.items() if SUPERSEDED_BY.get(field) not in found}
