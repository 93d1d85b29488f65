"""A process that is killed leaves the store as it was before or after, never between."""

import signal
import subprocess
import sys

import duckdb
import pytest

from prospects.store.importing import import_paths
from prospects.store.loads import list_loads

# The process kills itself just before or just after its commit, with no chance to tidy up.
KILLED_COMMAND = """
import contextlib, os, signal, sys
from prospects.cli import main
from prospects.store import database

transaction = database.transaction

@contextlib.contextmanager
def fatal_transaction(path):
    with transaction(path) as connection:
        yield connection
        if sys.argv[1] == "after":
            connection.commit()
        os.kill(os.getpid(), signal.SIGKILL)

database.transaction = fatal_transaction
main(sys.argv[2:])
"""


def kill(moment, workspace, *arguments):
    command = [sys.executable, "-c", KILLED_COMMAND, moment, "--workspace", workspace.folder]
    assert subprocess.run([*command, *arguments], check=False).returncode == -signal.SIGKILL


def counts(workspace):
    """Loads, series and observations, seen read-only as a build sees them."""
    with duckdb.connect(workspace.store, read_only=True) as store:
        return [len(store.table(name)) for name in ("loads", "series", "observations")]


@pytest.fixture
def files(tmp_path):
    """A small file, and one so large that DuckDB writes its rows to disk before the commit."""
    small, large = tmp_path / "tfr.txt", tmp_path / "e0F.txt"
    small.write_text("country_code\t1950\n404\t7.5\n")
    years = "\t".join(map(str, range(1800, 2000)))
    rows = (f"{code}" + "\t50" * 200 for code in range(1, 1301))
    large.write_text("\n".join([f"country_code\t{years}", *rows]))
    return small, large


def test_an_import_killed_before_its_commit_keeps_nothing(workspace, files):
    kill("before", workspace, "import", *files)
    assert counts(workspace) == [0, 0, 0]
    import_paths(workspace, files)
    assert counts(workspace) == [2, 1301, 260_001]


def test_an_import_killed_after_its_commit_is_whole_in_the_log(workspace, files):
    kill("after", workspace, "import", *files)
    assert workspace.store.with_name("store.duckdb.wal").stat().st_size > 0
    assert counts(workspace) == [2, 1301, 260_001]
    assert import_paths(workspace, files, dry_run=True).loaded == []
    assert import_paths(workspace, files).loaded == []
    assert counts(workspace) == [2, 1301, 260_001]


def test_the_log_of_a_deleted_store_does_not_fill_a_new_one(workspace, files):
    kill("after", workspace, "import", files[0])
    workspace.store.unlink()
    import_paths(workspace, files[1:])
    assert [load.path for load in list_loads(workspace)] == [str(files[1])]


def test_a_killed_withdrawal_removes_nothing(workspace, files):
    import_paths(workspace, files[:1])
    kill("before", workspace, "loads", "withdraw", "1")
    assert counts(workspace) == [1, 1, 1]
