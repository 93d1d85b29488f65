from typing import Any

from prospects.tables.mortality import graduated_tables


def model(dbt: Any, session: Any) -> Any:
    """One row per chosen table of death rates, by single age to 130+."""
    return graduated_tables(dbt.ref("int_observations_chosen"))
