from typing import Any

from prospects.tables.summaries import summaries


def model(dbt: Any, session: Any) -> Any:
    """One row per scenario, country and year: indicators and life table survivors."""
    return summaries(dbt.ref("int_country_years"))
