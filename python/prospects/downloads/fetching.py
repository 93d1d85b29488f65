"""Bring a revision or the standard tables into the cache, ready to import."""

import os
from collections.abc import Sequence
from dataclasses import dataclass, field
from pathlib import Path
from urllib.parse import urlsplit

from prospects.downloads.cache import Cache
from prospects.downloads.catalogue import NAMES, REVISIONS, Remote
from prospects.downloads.transfer import Patience, Progress, download
from prospects.errors import InputError
from prospects.readers.options import ImportOptions


@dataclass(frozen=True)
class Fetcher:
    """Downloads what the cache lacks or, with `refresh`, everything."""

    cache: Cache
    progress: Progress
    base_url: str | None = None
    patience: Patience = field(default_factory=Patience)
    refresh: bool = False

    def fetch(self, name: str) -> tuple[list[Path], ImportOptions]:
        """The files to import for one of `NAMES`, and the options to import them with."""
        paths = self._download(published_files(name))
        if name in REVISIONS:
            return list(paths.values()), ImportOptions(edition=REVISIONS[name].edition)
        from prospects.downloads.standards import write_standards

        folder = self.cache.path(self.base_url or next(iter(paths)).site) / "standards"
        return write_standards(paths, folder), ImportOptions()

    def _download(self, files: Sequence[Remote]) -> dict[Remote, Path]:
        paths = {}
        for number, remote in enumerate(files, start=1):
            address = remote.address(self.base_url)
            path = paths[remote] = self.cache.path(address)
            self.progress.started(number, len(files), remote.name)
            is_cached = path.is_file() and not self.refresh
            if not is_cached:
                download(address, path, self.patience, self.progress)
            self.progress.finished(path.stat().st_size, was_cached=is_cached)
        return paths


def published_files(name: str) -> tuple[Remote, ...]:
    """What a fetch downloads."""
    if name not in NAMES:
        raise InputError(f"{name!r} cannot be fetched. The choices are {', '.join(NAMES)}")
    if name in REVISIONS:
        return REVISIONS[name].files
    from prospects.downloads.standards import FILES  # Its parser of R data is slow to load.

    return FILES


def base_address(given: str | None = None) -> str | None:
    """The given address, else `PROSPECTS_BASE_URL`, else None for the publishers' own sites."""
    address = given if given is not None else os.environ.get("PROSPECTS_BASE_URL") or None
    if address is None:
        return None
    try:
        parts = urlsplit(address)
        is_valid = parts.scheme in ("http", "https") and bool(parts.hostname) and parts.port != 0
    except ValueError:
        is_valid = False
    if not is_valid or parts.query or parts.fragment:
        raise InputError(f"the base address must be like https://host/folder, not {address!r}")
    return address
