"""Write one file's records to an open store."""

import json
from dataclasses import dataclass, replace
from datetime import UTC, datetime

import duckdb
import numpy as np
import pandas as pd
import pyarrow as pa

from prospects.errors import InputError
from prospects.store.checks import checked
from prospects.store.records import Records
from prospects.store.report import Loaded, Skipped
from prospects.store.series_ids import series_ids


@dataclass(frozen=True)
class Origin:
    """Where records come from. `content_sha256` is the checksum after unpacking."""

    path: str
    sha256: str
    content_sha256: str
    size: int
    reader: str


def write_load(
    connection: duckdb.DuckDBPyConnection, origin: Origin, records: Records
) -> Loaded | Skipped:
    """Check the records and add them as one load, unless the store already has that load."""
    notes = []
    for load_id, path, options in connection.execute(
        "select load_id, path, options from loads where content_sha256 = ? order by load_id",
        [origin.content_sha256],
    ).fetchall():
        if _is_same_reading(records, json.loads(options)):
            copy = "" if path == origin.path else f", from {path}"
            return Skipped(origin.path, f"already imported as load {load_id}{copy}")
        notes.append(f"load {load_id} has the same content, read as {options}; both are kept")

    records = checked(records, origin.path)
    load_id = _next_key(connection, "loads", "load_id")
    if len(records.series):
        records = _with_keys(connection, records, origin.content_sha256)
    rows = {}
    for table, frame in records.tables().items():
        keyed = frame if table == "observations" else frame.assign(load_id=load_id)
        _insert(connection, table, keyed, origin.path)
        rows[table] = len(frame)
    notes = [*records.notes, *notes]
    connection.execute(
        """
        insert into loads
            (load_id, path, sha256, content_sha256, bytes, reader, options, imported_at, report)
        values (?, ?, ?, ?, ?, ?, ?, ?, ?)
        """,
        [
            load_id,
            origin.path,
            origin.sha256,
            origin.content_sha256,
            origin.size,
            origin.reader,
            json.dumps(records.reading, sort_keys=True),
            datetime.now(UTC).replace(tzinfo=None),
            json.dumps({"rows": rows, "notes": notes}),
        ],
    )
    return Loaded(origin.path, load_id, origin.reader, rows, tuple(notes))


def _is_same_reading(records: Records, earlier: dict[str, str | int]) -> bool:
    settled = (records.reading.keys() | earlier.keys()) - records.guessed
    return all(records.reading.get(key) == earlier.get(key) for key in settled)


def _next_key(connection: duckdb.DuckDBPyConnection, table: str, column: str) -> int:
    rows = connection.execute(f"select coalesce(max({column}), 0) + 1 from {table}").fetchall()
    return int(rows[0][0])


def _with_keys(connection: duckdb.DuckDBPyConnection, records: Records, checksum: str) -> Records:
    """Give the series their keys and ids, and point the observations at them."""
    first = _next_key(connection, "series", "series_key")
    # A built id starts with the checksum, so only such ids can stand in its way.
    prefix = "" if "series_id" in records.series else checksum[:8]
    taken = connection.execute(
        "select series_id from series where starts_with(series_id, ?)", [prefix]
    ).fetchall()
    series = records.series.drop(columns="id_suffix", errors="ignore").assign(
        series_key=first + np.arange(len(records.series)),
        series_id=series_ids(records, checksum, {row[0] for row in taken}),
    )
    observations = records.observations.drop(columns="series").assign(
        series_key=records.observations["series"].astype(np.int32) + first
    )
    return replace(records, series=series, observations=observations)


def _insert(
    connection: duckdb.DuckDBPyConnection, table: str, frame: pd.DataFrame, name: str
) -> None:
    try:
        connection.register("incoming", pa.Table.from_pandas(frame, preserve_index=False))
        connection.execute(f"insert into {table} by name select * from incoming")
    except (
        pa.ArrowInvalid,
        pa.ArrowTypeError,
        duckdb.BinderException,
        duckdb.ConstraintException,
        duckdb.ConversionException,
    ) as error:
        raise InputError(f"{name}: does not fit the store's table {table}: {error}") from error
    connection.unregister("incoming")
