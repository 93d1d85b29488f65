from typing import Any

from prospects.tables.columns import estimate_years, one_row
from prospects.tables.tfr_past import Inputs, hierarchy_table


def model(dbt: Any, session: Any) -> Any:
    """One row per model, parameter and location."""
    settings = dbt.ref("settings")
    inputs = Inputs(
        dbt.ref("int_tfr_observations"), dbt.ref("int_tfr_reference"), dbt.ref("int_tfr_informants")
    )
    return hierarchy_table(inputs, estimate_years(settings), one_row(settings).seed)
