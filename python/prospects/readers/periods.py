"""Period labels as a start and a span."""

import pandas as pd

from prospects.readers.table import Table


def read_periods(table: Table, column: str) -> pd.DataFrame:
    """`time_start` and `time_span` for each row, from labels such as `1950-1955`."""
    years = pd.Series(table.texts(column)).str.extract(r"^(\d{4})[-–](\d{4})$").astype(float)
    span = years[1] - years[0]
    table.refuse(~(span > 0), column, "is not a period such as 1950-1955")
    return pd.DataFrame({"time_start": years[0], "time_span": span})
