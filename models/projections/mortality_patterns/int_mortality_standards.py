from typing import Any

from prospects.tables.mortality_patterns import mortality_standards


def model(dbt: Any, session: Any) -> Any:
    """One row per standard, family, sex and level of life expectancy."""
    return mortality_standards(
        dbt.ref("stg_standards"), dbt.ref("int_death_rates_graduated"), dbt.ref("settings")
    )
