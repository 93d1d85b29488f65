from typing import Any

from prospects.tables.columns import one_row
from prospects.tables.tfr import phases_table


def model(dbt: Any, session: Any) -> Any:
    """One row per country."""
    settings = one_row(dbt.ref("settings"))
    return phases_table(dbt.ref("int_tfr_history"), dbt.ref("int_tfr_choices"), settings.start_year)
