from typing import Any

from prospects.tables.columns import projection_years
from prospects.tables.countries import Countries
from prospects.tables.fertility import annual_fertility


def model(dbt: Any, session: Any) -> Any:
    """One row per selected country and year from base_year."""
    return annual_fertility(
        dbt.ref("int_observations_chosen"),
        dbt.ref("int_donors"),
        Countries.read(dbt.ref("int_countries").filter("is_selected")),
        projection_years(dbt.ref("settings")),
    )
