"""Official figures, read apart from the importer so that its mistakes cannot cancel."""

from pathlib import Path

import pandas as pd

from prospects.revision.results import open_revision
from prospects.workspace import Workspace


def wide(path: Path, column: int | str) -> pd.Series:
    """One column of a wide WPP file, by location."""
    return pd.read_csv(path, sep="\t", encoding="latin-1", index_col="country_code")[str(column)]


def population(folder: Path, variant: str, year: int) -> pd.Series:
    """Persons on 1 January, which the files date 31 December of the year before."""
    return 1000 * wide(folder / f"popproj{variant}.txt", year - 1)


def query(workspace: Workspace, sql: str) -> pd.DataFrame:
    """A query's rows, indexed by location."""
    with open_revision(workspace) as connection:
        return connection.sql(sql).to_arrow_table().to_pandas().set_index("location_id")
