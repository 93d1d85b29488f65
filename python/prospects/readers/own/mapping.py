"""Mapping files: which entry serves a file, and what it says."""

import hashlib
import json
from dataclasses import asdict, dataclass, field, replace
from pathlib import Path, PurePath
from typing import Any

from prospects.errors import InputError
from prospects.readers.options import ImportOptions
from prospects.readers.own.mapping_file import Entry, read_entries
from prospects.readers.own.roles import MEASURES, ROLES, plain


@dataclass(frozen=True)
class Description:
    """What the user says of a table's layout. docs/own-tables.md explains each field."""

    columns: dict[str, str] = field(default_factory=dict)
    constants: dict[str, str] = field(default_factory=dict)
    values: dict[str, dict[str, str]] = field(default_factory=dict)
    labels: dict[str, dict[str, str]] = field(default_factory=dict)
    keep: dict[str, list[str]] = field(default_factory=dict)
    drop: dict[str, list[str]] = field(default_factory=dict)
    missing: list[str] = field(default_factory=list)
    ignore: list[str] = field(default_factory=list)
    sum_over: list[str] = field(default_factory=list)
    header_row: int | None = None
    header_rows: int = 1
    open_from: int = 100
    date_is: str | None = None
    empty_location: str = "refuse"
    out_of_range: str = "refuse"
    repeats: str = "refuse"

    @property
    def checksum(self) -> str:
        text = json.dumps(asdict(self), sort_keys=True)
        return hashlib.sha256(text.encode()).hexdigest()[:16]


def plan(path: Path, options: ImportOptions) -> ImportOptions | str:
    """The options with which to read one file, or the reason to skip it.

    An entry's options are more particular than the command's, and replace them.
    """
    entry = _entry(path, options)
    if entry is None:
        return replace(options, mapping=None)
    if entry.skip:
        return entry.skip
    try:
        return replace(options, **entry.options, mapping=options.mapping if entry.layout else None)
    except InputError as error:
        raise InputError(f"{entry.where}: {error}") from error


def description(path: Path, options: ImportOptions) -> Description | None:
    """What the mapping and `--column` say of a file's layout, if they say anything."""
    entry = _entry(path, options)
    if not options.columns and not (entry and entry.layout):
        return None
    layout: dict[str, Any] = entry.layout if entry else {}
    columns, values = dict(layout.get("columns", {})), dict(layout.get("values", {}))
    if "value" in columns:
        values.setdefault(columns.pop("value"), {})
    for word in options.columns:
        role, column = _column_word(word)
        if role in ROLES:
            columns[role] = column
        elif role == "ignore":
            layout = layout | {role: [*layout.get(role, []), column]}
        else:
            values[column] = _value_constants(role)
    return Description(**layout | {"columns": columns, "values": values})


def _entry(path: Path, options: ImportOptions) -> Entry | None:
    if options.mapping is None:
        return None
    name = PurePath(path.absolute().as_posix().lower())
    for entry in read_entries(Path(options.mapping).expanduser()):
        if any(name.match(pattern.lower()) for pattern in entry.patterns):
            return entry
    return None


def _column_word(word: str) -> tuple[str, str]:
    role, _, column = (part.strip() for part in word.partition("="))
    known = ("value", "female", "male", "both", "ignore", *ROLES)
    if not column or plain(role) not in known:
        roles = ", ".join(name for name in known if name not in MEASURES)
        raise InputError(
            f"--column {word!r} is not ROLE=NAME, such as 'age=Age group'. "
            f"The roles are {roles}, {', '.join(MEASURES)}"
        )
    return plain(role), column


def _value_constants(role: str) -> dict[str, str]:
    return {} if role == "value" else {"sex": role}
