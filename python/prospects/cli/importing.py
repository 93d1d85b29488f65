"""`prospects import`."""

import argparse
import sys
from pathlib import Path

from prospects.cli import add_workspace_option
from prospects.errors import InputError
from prospects.store.vocabulary import SEXES, VARIANTS
from prospects.workspace import Workspace

_CLEAR_LINE = "\r\033[K"


def register(subparsers: "argparse._SubParsersAction[argparse.ArgumentParser]") -> None:
    parser = subparsers.add_parser(
        "import",
        help="read files or folders into the store",
        description="Read files or folders into store.duckdb: all of them, or none if one fails.",
    )
    add_workspace_option(parser)
    parser.add_argument("paths", metavar="PATH", nargs="+", help="a file, or a folder to search")
    parser.add_argument(
        "--edition", type=int, metavar="YEAR", help="the WPP revision, which sets reference dates"
    )
    lacking = parser.add_argument_group("for files that do not say")
    lacking.add_argument("--indicator", help="what the values are, such as population, tfr or mx")
    lacking.add_argument("--sex", choices=SEXES)
    lacking.add_argument("--variant", choices=VARIANTS)
    parser.set_defaults(run=run)


def run(options: argparse.Namespace) -> int:
    from prospects.readers.options import ImportOptions
    from prospects.store.importing import import_paths

    supplied = ImportOptions(options.edition, options.indicator, options.sex, options.variant)
    workspace = Workspace.locate(options.workspace).create()
    is_watched = sys.stderr.isatty()
    try:
        report = import_paths(workspace, options.paths, supplied, _show if is_watched else None)
    except InputError as error:
        raise InputError(f"{error}\nNothing was imported.") from error
    finally:
        if is_watched:
            print(_CLEAR_LINE, end="", file=sys.stderr, flush=True)
    print(report)
    return 0


def _show(number: int, count: int, path: Path) -> None:
    print(f"{_CLEAR_LINE}{number}/{count} {path.name}", end="", file=sys.stderr, flush=True)
