from typing import Any

from prospects.tables.columns import one_row
from prospects.tables.paths import Overrides
from prospects.tables.tfr import paths_table, read_histories


def model(dbt: Any, session: Any) -> Any:
    """One row per selected country and year from base_year."""
    return paths_table(
        read_histories(dbt.ref("int_tfr_history"), dbt.ref("int_tfr_phases")),
        dbt.ref("int_tfr_posterior"),
        dbt.ref("int_tfr_pairs"),
        dbt.ref("int_countries"),
        Overrides(dbt.ref("int_paths_imported"), dbt.ref("stg_assumptions")),
        one_row(dbt.ref("settings")),
    )
