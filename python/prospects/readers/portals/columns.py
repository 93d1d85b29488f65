"""Columns that the publishers write alike: years and periods, ages, and JSON records."""

import re
from typing import Any

import numpy as np
import pandas as pd

from prospects.readers.ages import parse_age
from prospects.readers.portals.figures import SEX
from prospects.readers.sexes import parse_sex
from prospects.readers.source import Source
from prospects.readers.table import Table

YEARS = re.compile(r"(\d{4})(?:\s*[-–]\s*(\d{4}))?")


def read_years(table: Table, column: str) -> pd.DataFrame:
    """`time_start` and `time_span` from labels such as `2020` (one year) and `2020-2025`."""
    codes, labels = table.labels(column)
    years = [YEARS.fullmatch(label) for label in labels]
    starts = np.array([float(year[1]) if year else np.nan for year in years])
    ends = np.array([float(year[2] or int(year[1]) + 1) if year else np.nan for year in years])
    table.refuse(~(ends > starts)[codes], column, "is not a year or a period such as 1950-1955")
    return pd.DataFrame({"time_start": starts[codes], "time_span": (ends - starts)[codes]})


def read_labelled_ages(table: Table, column: str) -> pd.DataFrame:
    """Ages from labels that each stand alone, so that a bare number is always a single age."""
    codes, labels = table.labels(column)
    ages = [parse_age(label) for label in labels]
    is_bad = np.array([age is None for age in ages], dtype=bool)
    table.refuse(is_bad[codes], column, "is not an age such as 5, 5-9 or 100+")
    known = [age for age in ages if age is not None]
    return pd.DataFrame(
        {
            "age_start": pd.array([start for start, _, _ in known], dtype="Int16").take(codes),
            "age_span": pd.array([span for _, span, _ in known], dtype="Int16").take(codes),
            "is_age_unknown": np.array([unknown for _, _, unknown in known], dtype=bool)[codes],
        }
    )


def read_sex(table: Table, column: str) -> pd.Categorical:
    """The sex of each row."""
    codes, labels = table.labels(column)
    sexes = pd.Categorical([parse_sex(label) for label in labels], dtype=SEX)[codes]
    table.refuse(sexes.isna(), column, "is not a sex")
    return sexes


def field_names(source: Source) -> set[str]:
    """The lower-case names of a table's columns, or of the fields of a JSON reply's records."""
    if source.is_json:
        return {name.lower() for record in _json_records(source)[:1] for name in record}
    return set(source.columns)


def reply_table(source: Source) -> Table:
    """An API reply in either form. The rows of JSON are its records, counted from 1."""
    if not source.is_json:
        return source.table()
    records = _json_records(source)
    names = list(records[0])
    rows = [
        ["" if (cell := record.get(name)) is None else str(cell) for name in names]
        for record in records
    ]
    header = [name.lower() for name in names]
    return Table.from_rows(source.path, header, rows, range(1, len(rows) + 1))


def paging_notes(source: Source) -> list[str]:
    """A warning if a JSON reply is one of several pages."""
    envelope = _envelope(source) if source.is_json else {}
    pages = envelope.get("pages", envelope.get("totalpages"))
    if not isinstance(pages, int) or pages < 2:
        return []
    page = envelope.get("pagenumber", envelope.get("page"))
    return [f"this reply is page {page} of {pages}; the other pages are separate files"]


def _envelope(source: Source) -> dict[str, Any]:
    if isinstance(source.json, dict):
        return {name.lower(): value for name, value in source.json.items()}
    return {"data": source.json}


def _json_records(source: Source) -> list[dict[str, Any]]:
    records = _envelope(source).get("data")
    is_table = isinstance(records, list) and all(isinstance(record, dict) for record in records)
    return list(records or []) if is_table else []
