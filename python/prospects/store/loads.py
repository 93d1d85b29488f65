"""List the loads of a store, and withdraw them."""

import json
from collections.abc import Iterable
from dataclasses import dataclass
from datetime import datetime
from pathlib import Path
from typing import Any

import duckdb

from prospects.errors import InputError
from prospects.store.database import reading, transaction
from prospects.workspace import Workspace

_TABLES_WITH_LOAD_ID = ("series", "standards", "locations", "location_members", "loads")


@dataclass(frozen=True)
class Load:
    """A row of `loads`, with its report unpacked."""

    load_id: int
    path: str
    sha256: str
    reader: str
    options: str
    imported_at: datetime
    rows: dict[str, int]
    notes: list[str]


def list_loads(workspace: Workspace, names: Iterable[str | int] | None = None) -> list[Load]:
    """All loads in order of import, or those named by id, file or folder."""
    loads = []
    if workspace.store.exists():
        with reading(workspace.store) as connection:
            loads = _all_loads(connection)
    return loads if names is None else _named(loads, names, workspace)


def list_series(workspace: Workspace, load_id: int) -> list[tuple[Any, ...]]:
    """A load's series: id, location, indicator, first and last date, count of observations."""
    with reading(workspace.store) as connection:
        return connection.execute(
            """
            select series_id, location_id, indicator, min(time_start), max(time_start), count(*)
            from series inner join observations using (series_key)
            where load_id = ?
            group by all
            order by location_id, indicator, min(time_start), series_id
            """,
            [load_id],
        ).fetchall()


def withdraw(workspace: Workspace, names: Iterable[str | int]) -> list[Load]:
    """Remove the loads named by id, file or folder: all of them, or none."""
    if not workspace.store.exists():
        raise InputError(f"{workspace.store}: there is no store, so nothing to withdraw")
    with transaction(workspace.store) as connection:
        loads = _named(_all_loads(connection), names, workspace)
        # Remember the highest id, so that no later load takes the number of a withdrawn one.
        last = str(next_load_id(connection) - 1)
        connection.execute("delete from store_info where key = 'last_load_id'")
        connection.execute("insert into store_info values ('last_load_id', ?)", [last])
        ids = [load.load_id for load in loads]
        is_named = "load_id in (select unnest(?::integer[]))"
        connection.execute(
            "delete from observations "
            f"where series_key in (select series_key from series where {is_named})",
            [ids],
        )
        for table in _TABLES_WITH_LOAD_ID:
            connection.execute(f"delete from {table} where {is_named}", [ids])
    return loads


def next_load_id(connection: duckdb.DuckDBPyConnection) -> int:
    """One more than any load has had, withdrawn or not."""
    rows = connection.execute(
        """
        select 1 + greatest(
            0,
            (select max(load_id) from loads),
            (select max(value::integer) from store_info where key = 'last_load_id')
        )
        """
    ).fetchall()
    return int(rows[0][0])


def _all_loads(connection: duckdb.DuckDBPyConnection) -> list[Load]:
    rows = connection.execute(
        "select load_id, path, sha256, reader, options, imported_at, report "
        "from loads order by load_id"
    ).fetchall()
    loads = []
    for load_id, path, sha256, reader, options, imported_at, text in rows:
        report = json.loads(text)
        loads.append(
            Load(
                load_id, path, sha256, reader, options, imported_at, report["rows"], report["notes"]
            )
        )
    return loads


def _named(loads: list[Load], names: Iterable[str | int], workspace: Workspace) -> list[Load]:
    chosen: set[int] = set()
    for name in map(str, names):
        matches = {load.load_id for load in loads if _is_named(load, name)}
        if not matches:
            raise InputError(
                f"{workspace.store}: no load has the id or path {name!r}. "
                "`prospects loads` lists them"
            )
        chosen |= matches
    return [load for load in loads if load.load_id in chosen]


def _is_named(load: Load, name: str) -> bool:
    if name.isdecimal():
        return load.load_id == int(name)
    if not name:  # An unset shell variable must not stand for the whole current folder.
        return False
    path = Path(name).expanduser()
    stored = Path(load.path)
    return (
        load.path == name
        or stored == path.parent.resolve() / path.name
        or stored.is_relative_to(path.resolve())
    )
