"""A table's rows, filtered and stacked so that each holds one value beside its labels."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc
from numpy.typing import NDArray

from prospects.errors import InputError
from prospects.readers.own.layout import Layout, Origin, find_column
from prospects.readers.own.mapping import Description
from prospects.readers.own.roles import MEASURES
from prospects.readers.source import Source
from prospects.readers.table import Table


@dataclass(frozen=True)
class Cells:
    """One row per value. `labels` is text, with a column for each role, called `names[role]`.

    `numbers` has `value`, the measures beside it, and its place in the file's table: `column`
    and `position`.
    """

    labels: Table
    names: dict[str, str]
    numbers: pd.DataFrame

    def words(self, role: str) -> tuple[NDArray[np.int32], list[str]]:
        """A role's labels as positions in the list of distinct ones; empty if it is not given."""
        if role not in self.names:
            return np.zeros(len(self.numbers), dtype=np.int32), [""]
        return self.labels.labels(self.names[role])

    def part(self, role: str, is_kept: NDArray[np.bool_]) -> tuple[Table, str]:
        """Some rows of one role's labels, and the name of their column."""
        name = self.names[role]
        return subset(replace(self.labels, cells=self.labels.cells.select([name])), is_kept), name

    def is_given(self, role: str) -> NDArray[np.bool_]:
        """Whether each row has a label for the role."""
        codes, texts = self.words(role)
        return np.array([bool(text) for text in texts])[codes]

    def translated(self, role: str, read: Callable[[str], Any]) -> NDArray[np.object_]:
        """`read` applied to each label, and None for an empty one. Its errors get their row."""
        codes, texts = self.words(role)
        words = np.full(len(texts), None, dtype=object)
        for code, text in enumerate(texts):
            try:
                words[code] = read(text) if text else None
            except InputError as error:
                position = int(np.argmax(codes == code))
                raise self.labels.error(position, self.names[role], str(error)) from error
        return words[codes]


def subset(table: Table, is_kept: NDArray[np.bool_]) -> Table:
    """Some rows of a table."""
    return replace(table, cells=table.cells.filter(pa.array(is_kept)), rows=table.rows[is_kept])


def filtered(
    source: Source, table: Table, layout: Layout, told: Description, notes: list[str]
) -> Table:
    """The rows that the description does not leave out."""
    for rules, is_keep in ((told.keep, True), (told.drop, False)):
        for name, words in rules.items():
            column = find_column(source, table.cells.column_names, name)
            is_kept = _is_among(table, column, words) == is_keep
            if not is_kept.any():
                raise source.error(f"the mapping's filter on column {column} leaves no row")
            if not is_kept.all():
                notes.append(f"left out {(~is_kept).sum():,} rows by their {column}")
                table = subset(table, is_kept)
    if told.empty_location == "skip":
        origin = next(iter(layout.values.values()))["location"]
        places = _texts(table, origin, told.labels.get("location", {}))
        is_kept = pc.not_equal(places, "").to_numpy(zero_copy_only=False)
        if not is_kept.any():
            raise source.error("no row has a location")
        if not is_kept.all():
            notes.append(f"left out {(~is_kept).sum():,} rows without a location")
            table = subset(table, is_kept)
    return table


def stack(table: Table, layout: Layout, told: Description) -> Cells:
    """The columns of values, one below the other."""
    size = len(table.rows)
    names, labels = {}, {}
    for role in dict.fromkeys(role for roles in layout.values.values() for role in roles):
        if role in MEASURES:
            continue
        origins = [roles.get(role, Origin(role, ("",))) for roles in layout.values.values()]
        texts = {
            origin: _texts(table, origin, told.labels.get(role, {})) for origin in set(origins)
        }
        name = origins[0].name if len(texts) == 1 else f"{role} (from the header)"
        names[role] = f"{name} (as the {role})" if name in labels else name
        labels[names[role]] = pa.chunked_array([texts[origin] for origin in origins])
    numbers = pd.concat(
        (
            pd.DataFrame(
                {
                    "value": _numbers(table, column, told.missing),
                    "column": np.full(size, number, dtype=np.int32),
                    "position": np.arange(size, dtype=np.int32),
                }
                | {
                    role: _numbers(table, roles[role].name, told.missing)
                    for role in MEASURES
                    if role in roles
                }
            )
            for number, (column, roles) in enumerate(layout.values.items())
        ),
        ignore_index=True,
    )
    rows = np.tile(table.rows, len(layout.values))
    return Cells(replace(table, cells=pa.table(labels), rows=rows), names, numbers)


def _is_among(table: Table, column: str, words: list[str]) -> NDArray[np.bool_]:
    codes, texts = table.labels(column)
    wanted = {word.casefold() for word in words}
    return np.array([text.casefold() in wanted for text in texts])[codes]


def _texts(table: Table, origin: Origin, labels: dict[str, str]) -> pa.Array:
    """A role's text in every row. Labels translate cells, and `*` stands for all others."""
    translation = {cell.casefold(): label for cell, label in labels.items()}
    pieces = [pa.repeat(origin.parts[0], len(table.rows))]
    for column, fixed in zip(origin.columns, origin.parts[2::2], strict=True):
        codes, texts = table.labels(column)
        words = [translation.get(text.casefold(), translation.get("*", text)) for text in texts]
        pieces += [pa.array(words, pa.string()).take(codes), fixed]
    return pc.binary_join_element_wise(*pieces, "")


def _numbers(table: Table, column: str, missing: list[str]) -> NDArray[np.float64]:
    if not missing:
        return table.numbers(column)
    is_given = ~_is_among(table, column, missing)
    values = np.full(len(is_given), np.nan)
    if is_given.any():
        values[is_given] = subset(table, is_given).numbers(column)
    return values
