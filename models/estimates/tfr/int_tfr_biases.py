from typing import Any

from prospects.tables.tfr_past import biases_table


def model(dbt: Any, session: Any) -> Any:
    """One row per observation in use."""
    return biases_table(dbt.ref("int_tfr_observations"), dbt.ref("int_tfr_reference"))
