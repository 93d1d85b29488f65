"""Age labels as a start and a span."""

import re

import numpy as np
import pandas as pd

from prospects.readers.table import Table
from prospects.store.vocabulary import OLDEST_AGE

_LABEL = re.compile(r"(?P<start>\d{1,3})(?:\.0)?\s*(?:(?P<open>\+)|[-–]\s*(?P<last>\d{1,3}))?")


def read_ages(table: Table, column: str, *, open_from: int) -> pd.DataFrame:
    """`age_start` and `age_span` for each row, from labels such as `5`, `5-9` and `100+`.

    Bare numbers are single ages, unless they run 0, 1, 5, 10, … or in fives: then each starts a
    group. The highest is an open group if it is at least `open_from`.
    """
    codes, texts = table.labels(column)
    labels = []
    for code, text in enumerate(texts):
        label = _LABEL.fullmatch(text)
        if (
            not label
            or not int(label["start"]) <= int(label["last"] or label["start"]) <= OLDEST_AGE
        ):
            position = int(np.argmax(codes == code))
            raise table.error(position, column, "is not an age such as 5, 5-9 or 100+")
        labels.append(label)
    starts = [int(label["start"]) for label in labels]
    bare = {int(label["start"]) for label in labels if not (label["open"] or label["last"])}
    is_grouped = all(age == 1 or age % 5 == 0 for age in starts) and any(
        age + 5 in bare or (age == 1 and 5 in bare) for age in bare
    )

    def span(label: re.Match[str]) -> int | None:
        start = int(label["start"])
        if label["last"]:
            return int(label["last"]) - start + 1
        if label["open"] or start == max(starts) >= open_from:
            return None
        if not is_grouped or (start == 0 and 1 in starts):
            return 1
        return 4 if start == 1 else 5

    return pd.DataFrame(
        {
            "age_start": pd.array(starts, dtype="Int16").take(codes),
            "age_span": pd.array([span(label) for label in labels], dtype="Int16").take(codes),
        }
    )
