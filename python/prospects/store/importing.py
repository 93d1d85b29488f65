"""Import files, folders and hand-made records into a workspace's store."""

import hashlib
from collections.abc import Callable, Iterable
from pathlib import Path

from prospects.readers.folders import find_files
from prospects.readers.options import ImportOptions
from prospects.readers.registry import choose_reader
from prospects.readers.source import Source
from prospects.store.database import transaction
from prospects.store.records import Records
from prospects.store.report import ImportReport, Loaded, Skipped
from prospects.store.writing import Origin, write_load
from prospects.workspace import Workspace


def import_paths(
    workspace: Workspace,
    paths: Iterable[str | Path],
    options: ImportOptions | None = None,
    progress: Callable[[int, int, Path], None] | None = None,
) -> ImportReport:
    """Read files and folders into the store in one transaction: all of them, or none.

    `progress` is called before each file with its number, the count of files and its path.
    """
    files, skipped = find_files(paths, workspace)
    report = ImportReport(skipped=skipped)
    with transaction(workspace.store) as connection:
        for number, path in enumerate(files, start=1):
            if progress:
                progress(number, len(files), path)
            _add(report, write_load(connection, *_read(path, options or ImportOptions())))
    return report


def import_records(workspace: Workspace, records: Records, name: str = "records") -> ImportReport:
    """Write records made in Python to the store, under the same checks as a file's."""
    content = "".join(frame.to_csv(index=False) for frame in records.tables().values()).encode()
    checksum = hashlib.sha256(content).hexdigest()
    origin = Origin(name, checksum, checksum, len(content), "python")
    report = ImportReport()
    with transaction(workspace.store) as connection:
        _add(report, write_load(connection, origin, records))
    return report


def _read(path: Path, options: ImportOptions) -> tuple[Origin, Records]:
    source = Source(path)
    reader = choose_reader(source)
    records = reader.read(source, options)
    records.notes.extend(source.notes)
    origin = Origin(
        path=str(path),
        sha256=hashlib.sha256(source.stored).hexdigest(),
        content_sha256=hashlib.sha256(source.content).hexdigest(),
        size=len(source.stored),
        reader=reader.name,
    )
    return origin, records


def _add(report: ImportReport, outcome: Loaded | Skipped) -> None:
    if isinstance(outcome, Loaded):
        report.loaded.append(outcome)
    else:
        report.skipped.append(outcome)
