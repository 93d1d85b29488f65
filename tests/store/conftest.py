"""A workspace under an awkward path, and queries on its store."""

import duckdb
import pytest

from prospects.workspace import Workspace


@pytest.fixture
def workspace(tmp_path):
    return Workspace(tmp_path / "Côte d'Ivoire").create()


@pytest.fixture
def query(workspace):
    def rows(sql):
        with duckdb.connect(workspace.store) as connection:
            return connection.execute(sql).fetchall()

    return rows
