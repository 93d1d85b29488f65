"""`prospects build`."""

import argparse

from prospects.cli import add_workspace_option
from prospects.workspace import Workspace


def register(subparsers: "argparse._SubParsersAction[argparse.ArgumentParser]") -> None:
    parser = subparsers.add_parser(
        "build",
        help="build and test the revision",
        description="Run the dbt build. revision.duckdb is replaced only when all tests pass.",
    )
    add_workspace_option(parser)
    parser.add_argument(
        "--set",
        metavar="KEY=VALUE",
        nargs="+",
        action="extend",
        default=[],
        help="settings for this build, such as end_year=2050 locations=404,800",
    )
    parser.set_defaults(run=run)


def run(options: argparse.Namespace) -> int:
    from prospects.revision.build import build
    from prospects.revision.results import summary
    from prospects.revision.settings import parse_assignments

    workspace = Workspace.locate(options.workspace)
    warnings = build(workspace, parse_assignments(options.set))
    print(f"\n{summary(workspace)}")
    if warnings:
        print(f"{len(warnings)} kinds of data-quality warning: see the table quality_warnings.")
    return 0
