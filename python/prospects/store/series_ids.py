"""Ids for series, which come out the same in every workspace so that decisions can name them."""

import hashlib
import json
from collections import Counter

import pandas as pd

from prospects.store.records import Records


def series_ids(records: Records, checksum: str, taken: set[str]) -> list[str]:
    """A unique id for each series: the source's own, else one built from the file's checksum."""
    prefix = checksum[:8]
    rows = [
        {column: value for column, value in row.items() if pd.notna(value)}
        for row in records.series.to_dict("records")
    ]
    wanted = []
    for row in rows:
        if "series_id" in row:
            own = str(row["series_id"])
            wanted.append(f"{own}-{prefix}" if own in taken else own)
        else:
            parts = [prefix, row["location_id"], row["indicator"], row["variant"]]
            wanted.append("-".join(map(str, filter(None, [*parts, row.get("id_suffix")]))))
    uses = Counter(wanted)
    return [
        f"{name}-{_digest([checksum, records.reading, row])}"
        if name in taken or uses[name] > 1
        else name
        for name, row in zip(wanted, rows, strict=True)
    ]


def _digest(description: object) -> str:
    text = json.dumps(description, sort_keys=True, default=str)
    return hashlib.sha256(text.encode()).hexdigest()[:8]
