"""Whether a reply is the whole of a data file. A server need not say how long it is."""

import bz2
import gzip
import lzma
import os
import zipfile
import zlib
from collections.abc import Callable
from io import BufferedIOBase
from pathlib import Path

_UNPACKERS: dict[bytes, Callable[[Path], BufferedIOBase]] = {
    b"\x1f\x8b": gzip.GzipFile,
    b"BZh": bz2.BZ2File,
    b"\xfd7zXZ": lzma.LZMAFile,
}
_BLOCK_BYTES = 1 << 20


def is_web_page(path: Path) -> bool:
    """Sites answer a wrong address with a page, often under the status of success."""
    return _start(path).removeprefix(b"\xef\xbb\xbf").lstrip().startswith(b"<")


def flaw(path: Path, name: str, *, is_length_known: bool) -> str | None:
    """What is wrong with a download of the file `name`, if anything."""
    start = _start(path)
    if not start:
        return "the reply is empty"
    unpack = next((opener for mark, opener in _UNPACKERS.items() if start.startswith(mark)), None)
    try:
        if unpack:
            with unpack(path) as content:
                while content.read(_BLOCK_BYTES):
                    pass
        elif start.startswith(b"PK\x03\x04"):
            with zipfile.ZipFile(path) as archive:
                if member := archive.testzip():
                    return f"{member} in the archive is damaged"
        elif not name.endswith(".txt"):
            return f"the reply is not a {Path(name).suffix} file: it starts {start[:40]!r}"
        elif not is_length_known and not _ends_a_line(path):
            return "the reply is cut short in the middle of a line"
    except (OSError, EOFError, zlib.error, lzma.LZMAError, zipfile.BadZipFile) as error:
        return f"the packed data is damaged or cut short ({error})"
    return None


def _start(path: Path) -> bytes:
    with path.open("rb") as file:
        return file.read(1024)


def _ends_a_line(path: Path) -> bool:
    with path.open("rb") as file:
        file.seek(-1, os.SEEK_END)
        return file.read() in (b"\n", b"\r")
