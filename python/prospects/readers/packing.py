"""A file's bytes out of gzip or zip, piece by piece and within the limits of size."""

import gzip
import zipfile
import zlib
from collections.abc import Iterator
from contextlib import ExitStack
from pathlib import Path
from typing import IO

from prospects.errors import InputError
from prospects.readers.folders import is_documentation, is_hidden

# Bytes after unpacking, apart from the first.
LIMITS = {
    "a packed file": 2_000_000_000,
    "text or parquet": 8_000_000_000,
    "a workbook": 1_000_000_000,
    "JSON or free text": 500_000_000,
}
_PIECE = 1 << 20
# After this many bytes, the rate of compression so far foretells the whole size well enough.
_TRIAL = 64 << 20
_GZIP, _ZIP = b"\x1f\x8b", (b"PK\x03\x04", b"PK\x05\x06")
_WORKBOOK_PARTS = {"xl/workbook.xml", "xl/workbook.bin", "content.xml"}
DAMAGE = (EOFError, zlib.error, gzip.BadGzipFile, zipfile.BadZipFile, NotImplementedError)


def check_size(path: Path, size: float, kind: str) -> None:
    """Refuse a file of `size` bytes if that is too much for its kind."""
    if size > LIMITS[kind]:
        unpacked = "" if kind == "a packed file" else " unpacked"
        raise InputError(
            f"{path}: too large: the limit for {kind} is {LIMITS[kind] / 1e9:g} GB{unpacked}; "
            "split it into several files, such as one for each country"
        )


def pieces(path: Path, kind: str = "text or parquet") -> Iterator[bytes]:
    """The unpacked content, a megabyte at a time. A workbook is content, though it is a zip."""
    packing = "zip"
    try:
        with ExitStack() as stack:
            file = stack.enter_context(path.open("rb"))
            magic, stored_size = file.read(4), path.stat().st_size
            file.seek(0)
            stream: IO[bytes] | gzip.GzipFile = file
            if magic.startswith((_GZIP, *_ZIP)):
                check_size(path, stored_size, "a packed file")
            if magic.startswith(_GZIP):
                packing, stream = "gzip", stack.enter_context(gzip.GzipFile(fileobj=file))
            elif magic.startswith(_ZIP):
                archive = stack.enter_context(zipfile.ZipFile(file))
                if is_workbook(archive):
                    file.seek(0)
                else:
                    member = _only_member(path, archive)
                    check_size(path, member.file_size, kind)
                    stream = stack.enter_context(archive.open(member))
            if stream is file:
                check_size(path, stored_size, kind)
            size = 0
            while piece := stream.read(_PIECE):
                size += len(piece)
                check_size(path, size, kind)
                if packing == "gzip" and size > _TRIAL:
                    # Halved, since the start of a file may pack better than the rest.
                    check_size(path, size * stored_size / file.tell() / 2, kind)
                yield piece
    except DAMAGE as error:
        raise InputError(
            f"{path}: the binary {packing} data is damaged or cut short ({error})"
        ) from error
    except OSError as error:
        raise InputError(f"{path}: cannot be read: {error.strerror or error}") from error


def is_workbook(archive: zipfile.ZipFile) -> bool:
    """Whether a zip is an Excel or OpenDocument workbook."""
    return not _WORKBOOK_PARTS.isdisjoint(archive.namelist())


def _only_member(path: Path, archive: zipfile.ZipFile) -> zipfile.ZipInfo:
    members = [
        member
        for member in archive.infolist()
        if not member.is_dir()
        and not any(is_hidden(part) for part in Path(member.filename).parts)
        and not is_documentation(Path(member.filename).name)
    ]
    if not members:
        raise InputError(f"{path}: this zip holds no data file")
    if len(members) > 1:
        names = ", ".join(member.filename for member in members[:3])
        raise InputError(
            f"{path}: this zip holds {len(members)} files ({names}"
            f"{', ...' if len(members) > 3 else ''}); unpack it and import the folder"
        )
    if members[0].flag_bits & 1:
        raise InputError(f"{path}: this zip needs a password; unpack it and import the file")
    return members[0]
