"""The folder of downloaded files. A file is there whole, or not at all."""

import os
import re
import sys
import uuid
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path
from urllib.parse import unquote, urlsplit


@dataclass(frozen=True)
class Cache:
    """Files lie under their addresses, so a mirror's copy never passes for the publisher's."""

    folder: Path

    @classmethod
    def locate(cls, folder: str | Path | None = None) -> "Cache":
        """The named folder, else `PROSPECTS_CACHE`, else one in the user's cache folder."""
        chosen = folder or os.environ.get("PROSPECTS_CACHE") or _user_cache() / "prospects"
        return cls(Path(chosen).expanduser().resolve())

    def path(self, address: str) -> Path:
        """Where the file or folder at an address is kept."""
        parts = urlsplit(address)
        names = [parts.netloc.rpartition("@")[2], *unquote(parts.path).split("/")]
        return self.folder.joinpath(
            *(re.sub(r"[^\w .()-]", "_", name) for name in names if name.strip("."))
        )


@contextmanager
def replacing(path: Path) -> Iterator[Path]:
    """A draft to write, which takes the name `path` only if the block ends without an error."""
    path.parent.mkdir(parents=True, exist_ok=True)
    draft = path.with_name(f".{path.name}.{uuid.uuid4().hex[:8]}.part")
    try:
        yield draft
        with draft.open("ab") as file:
            os.fsync(file.fileno())
        draft.replace(path)
    finally:
        draft.unlink(missing_ok=True)


def _user_cache() -> Path:
    usual = {"darwin": "Library/Caches", "win32": "AppData/Local"}.get(sys.platform, ".cache")
    return Path(os.environ.get("XDG_CACHE_HOME") or Path.home() / usual)
