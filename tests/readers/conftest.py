"""Small files, and their import into a fresh store."""

import duckdb
import pytest

from prospects.readers.options import ImportOptions
from prospects.readers.registry import choose_reader
from prospects.readers.source import Source
from prospects.store.checks import checked
from prospects.store.importing import import_paths
from prospects.workspace import Workspace


@pytest.fixture
def write(tmp_path_factory):
    """Write bytes, or lines in which a bar stands for a tab."""
    folder = tmp_path_factory.mktemp("files")

    def write_file(name, *lines):
        path = folder / name
        path.parent.mkdir(parents=True, exist_ok=True)
        if isinstance(lines[0], bytes):
            path.write_bytes(lines[0])
        else:
            path.write_text("\n".join(lines).replace("|", "\t") + "\n", encoding="utf-8")
        return path

    return write_file


@pytest.fixture
def read():
    """A file's checked observations, each beside its series, with the notes in `attrs`."""

    def read_file(path, **options):
        source = Source(path)
        records = checked(choose_reader(source).read(source, ImportOptions(**options)), str(path))
        flat = records.observations.join(records.series, on="series")
        flat.attrs["notes"] = "\n".join(records.notes + source.notes)
        return flat

    return read_file


@pytest.fixture
def imported(tmp_path):
    """Import paths, and return the rows of a query on the store."""

    def query(paths, sql):
        workspace = Workspace(tmp_path / "workspace")
        import_paths(workspace, paths)
        with duckdb.connect(workspace.store, read_only=True) as connection:
            return connection.execute(sql).fetchall()

    return query
