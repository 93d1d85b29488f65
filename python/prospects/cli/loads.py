"""`prospects loads`."""

import argparse

from prospects.cli import add_workspace_option
from prospects.store.report import describe_rows
from prospects.workspace import Workspace


def register(subparsers: "argparse._SubParsersAction[argparse.ArgumentParser]") -> None:
    parser = subparsers.add_parser(
        "loads",
        help="list, show or withdraw imported files",
        description="List the files in the store. Each imported file is one load.",
    )
    add_workspace_option(parser)
    parser.set_defaults(run=_list)
    actions = parser.add_subparsers(title="actions", metavar="ACTION")
    listing = actions.add_parser("list", help="one line for each load (the default)")
    add_workspace_option(listing)
    show = actions.add_parser("show", help="the checksum, options and notes of loads")
    show.add_argument("--series", action="store_true", help="list their series too")
    show.set_defaults(run=_show)
    withdraw = actions.add_parser("withdraw", help="remove loads from the store: all, or none")
    withdraw.set_defaults(run=_withdraw)
    for action in (show, withdraw):
        add_workspace_option(action)
        action.add_argument(
            "names", metavar="ID|PATH", nargs="+", help="a load's id, its file, or a folder above"
        )


def _list(options: argparse.Namespace) -> int:
    from prospects.store.loads import list_loads

    workspace = Workspace.locate(options.workspace)
    loads = list_loads(workspace)
    if not loads:
        print(f"Nothing is imported in {workspace.folder}.")
        return 0
    width = max(len(load.reader) for load in loads)
    print(f"load  imported (UTC)    {'reader':{width}}  file")
    for load in loads:
        print(
            f"{load.load_id:4}  {load.imported_at:%Y-%m-%d %H:%M}  {load.reader:{width}}  "
            f"{load.path} ({describe_rows(load.rows)})"
        )
    return 0


def _show(options: argparse.Namespace) -> int:
    from prospects.store.loads import list_loads, list_series

    workspace = Workspace.locate(options.workspace)
    for load in list_loads(workspace, options.names):
        print(f"load {load.load_id}: {load.path}")
        print(f"    sha256 {load.sha256}")
        print(f"    imported {load.imported_at:%Y-%m-%d %H:%M} UTC by {load.reader} {load.options}")
        for line in (describe_rows(load.rows), *load.notes):
            print(f"    {line}")
        series = list_series(workspace, load.load_id) if options.series else []
        for series_id, location, indicator, first, last, count in series:
            print(
                f"    series {series_id}: location {location}, {indicator}, "
                f"{first:g} to {last:g}, {count:,} observations"
            )
    return 0


def _withdraw(options: argparse.Namespace) -> int:
    from prospects.store.loads import withdraw

    for load in withdraw(Workspace.locate(options.workspace), options.names):
        print(f"withdrew load {load.load_id}, {load.path}: {describe_rows(load.rows)}")
    print("Run `prospects build` to bring the revision up to date.")
    return 0
