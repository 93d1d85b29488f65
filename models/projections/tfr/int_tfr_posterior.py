from typing import Any

from prospects.tables.columns import one_row
from prospects.tables.tfr import posterior_table, read_histories


def model(dbt: Any, session: Any) -> Any:
    """One row per model, parameter and location."""
    settings = one_row(dbt.ref("settings"))
    histories = read_histories(dbt.ref("int_tfr_history"), dbt.ref("int_tfr_phases"))
    return posterior_table(histories, settings.seed)
