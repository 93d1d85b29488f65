"""`prospects query`."""

import argparse
import csv
import json
import shutil
import sys
from typing import TYPE_CHECKING

from prospects.cli import add_workspace_option
from prospects.errors import InputError
from prospects.workspace import Workspace

if TYPE_CHECKING:
    from duckdb import DuckDBPyRelation

_BATCH_ROWS = 10_000


def register(subparsers: "argparse._SubParsersAction[argparse.ArgumentParser]") -> None:
    parser = subparsers.add_parser(
        "query",
        help="run SQL on the revision",
        description="Run SQL on revision.duckdb, read-only. The marts need no schema name.",
    )
    add_workspace_option(parser)
    parser.add_argument("sql", metavar="SQL", help="the query, or - to read it from standard input")
    parser.add_argument(
        "--format",
        choices=("table", "csv", "json"),
        help="default: a table on a terminal, and CSV with every row when piped",
    )
    parser.set_defaults(run=run)


def run(options: argparse.Namespace) -> int:
    import duckdb

    from prospects.revision.results import open_revision

    sql = sys.stdin.read() if options.sql == "-" else options.sql
    layout = options.format or ("table" if sys.stdout.isatty() else "csv")
    with open_revision(Workspace.locate(options.workspace)) as connection:
        try:
            result = connection.sql(sql)
            if result is not None:
                {"table": _show, "csv": _write_csv, "json": _write_json}[layout](result)
        except duckdb.Error as error:
            raise InputError(f"the query failed: {error}") from None
    return 0


def _show(result: "DuckDBPyRelation") -> None:
    result.show(max_rows=200, max_width=shutil.get_terminal_size((160, 0)).columns)


def _write_csv(result: "DuckDBPyRelation") -> None:
    writer = csv.writer(sys.stdout, lineterminator="\n")
    writer.writerow(result.columns)
    for batch in result.to_arrow_reader(_BATCH_ROWS):
        writer.writerows(zip(*(values.to_pylist() for values in batch.columns), strict=True))


def _write_json(result: "DuckDBPyRelation") -> None:
    records = [dict(zip(result.columns, row, strict=True)) for row in result.fetchall()]
    print(json.dumps(records, default=str, ensure_ascii=False))
