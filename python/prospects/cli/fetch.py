"""`prospects fetch`."""

import argparse
import sys

from prospects.cli import add_workspace_option
from prospects.cli.importing import CLEAR_LINE, watched_import
from prospects.downloads.catalogue import NAMES
from prospects.errors import InputError
from prospects.workspace import Workspace


def register(subparsers: "argparse._SubParsersAction[argparse.ArgumentParser]") -> None:
    parser = subparsers.add_parser(
        "fetch",
        help="download a published revision or the standard tables, and import them",
        description="Download from the publishers, then import all of the files, or none.",
    )
    add_workspace_option(parser)
    parser.add_argument("name", choices=NAMES)
    parser.add_argument("--list", action="store_true", help="print the addresses; fetch nothing")
    parser.add_argument(
        "--base-url",
        metavar="URL",
        help="a mirror to ask in place of the publishers' sites (default: $PROSPECTS_BASE_URL)",
    )
    parser.add_argument(
        "--cache",
        metavar="DIR",
        help="where downloads are kept (default: $PROSPECTS_CACHE, else your cache folder)",
    )
    parser.add_argument("--refresh", action="store_true", help="download cached files again")
    parser.add_argument(
        "--retries", type=int, default=4, metavar="N", help="further tries of a file (default: 4)"
    )
    parser.add_argument(
        "--timeout",
        type=float,
        default=60,
        metavar="SECONDS",
        help="how long a server may stay silent (default: 60)",
    )
    parser.add_argument("--verbose", action="store_true", help="report on every file, however many")
    parser.set_defaults(run=run)


def run(options: argparse.Namespace) -> int:
    from prospects.downloads.cache import Cache
    from prospects.downloads.fetching import Fetcher, base_address, published_files
    from prospects.downloads.transfer import Patience
    from prospects.store.database import ensure_store
    from prospects.store.importing import import_paths

    base_url = base_address(options.base_url)
    if options.list:
        print(*(remote.address(base_url) for remote in published_files(options.name)), sep="\n")
        return 0
    cache, patience = Cache.locate(options.cache), Patience(options.retries, options.timeout)
    workspace = Workspace.locate(options.workspace).create()
    ensure_store(workspace.store)  # A store that cannot serve is better found before downloading.
    fetcher = Fetcher(cache, _Lines(), base_url, patience, options.refresh)
    try:
        with watched_import() as progress:
            paths, supplied = fetcher.fetch(options.name)
            report = import_paths(workspace, paths, supplied, progress)
    except InputError as error:
        raise InputError(
            f"{error} Finished downloads stay in {cache.folder}; --refresh replaces them."
        ) from error
    print(report.text(in_full=options.verbose))
    return 0


class _Lines:
    """One line for each file and each retry. A terminal also sees the bytes arrive."""

    def __init__(self) -> None:
        self._file = ""
        self._clear = CLEAR_LINE if sys.stderr.isatty() else ""

    def started(self, number: int, count: int, name: str) -> None:
        self._file = f"{number}/{count} {name}"

    def received(self, size: int, expected: int | None) -> None:
        if self._clear:
            self._say(_size(size) + (f" of {_size(expected)}" if expected else ""), end="")

    def retrying(self, cause: str, pause: float) -> None:
        self._say(f"{cause}; trying again in {pause:g} s")

    def finished(self, size: int, *, was_cached: bool) -> None:
        self._say(f"{_size(size)}, {'in the cache' if was_cached else 'downloaded'}")

    def _say(self, news: str, end: str = "\n") -> None:
        print(f"{self._clear}{self._file}: {news}", end=end, file=sys.stderr, flush=True)


def _size(count: int) -> str:
    return f"{count / 1e6:,.1f} MB" if count >= 1e6 else f"{count / 1e3:.1f} kB"
