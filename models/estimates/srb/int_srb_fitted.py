from typing import Any

from prospects.tables.columns import one_row
from prospects.tables.srb import fitted_sex_ratios


def model(dbt: Any, session: Any) -> Any:
    """One row per country with observations."""
    return fitted_sex_ratios(
        dbt.ref("int_srb_screened"), dbt.ref("int_srb_priors"), one_row(dbt.ref("settings"))
    )
