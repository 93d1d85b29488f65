from typing import Any

from prospects.tables.columns import one_row
from prospects.tables.countries import Countries
from prospects.tables.fertility import annual_sex_ratios


def model(dbt: Any, session: Any) -> Any:
    """One row per country and year, to end_year."""
    return annual_sex_ratios(
        dbt.ref("int_observations_chosen"),
        dbt.ref("int_mortality_estimated"),
        Countries.read(dbt.ref("int_countries")),
        one_row(dbt.ref("settings")),
    )
