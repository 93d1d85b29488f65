from typing import Any

from prospects.tables.columns import one_row
from prospects.tables.e0 import female_posterior


def model(dbt: Any, session: Any) -> Any:
    """One row per parameter of the model of female life expectancy, with its draws."""
    return female_posterior(
        dbt.ref("int_e0_countries"),
        dbt.ref("int_e0_intervals"),
        dbt.ref("stg_standards"),
        dbt.ref("e0_priors"),
        dbt.ref("e0_bounds"),
        one_row(dbt.ref("settings")),
    )
