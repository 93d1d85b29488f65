"""Where each role of each column of values comes from: a column, a header or a constant."""

import re
from collections.abc import Sequence
from dataclasses import dataclass

from prospects.readers import ages, sexes
from prospects.readers.options import ImportOptions
from prospects.readers.own import headers
from prospects.readers.own.mapping import Description
from prospects.readers.own.roles import MEASURES, plain, role_of
from prospects.readers.source import Source

OPTION_ROLES = ("location", "date", "indicator", "sex", "unit", "process", "source", "variant")
_PLACEHOLDER = re.compile(r"\{(.+?)\}")


@dataclass(frozen=True)
class Origin:
    """A role's text in a row: `parts` alternate between fixed text and the name of a column.

    `name` stands for it in errors.
    """

    name: str
    parts: tuple[str, ...]

    @property
    def columns(self) -> tuple[str, ...]:
        return self.parts[1::2]


@dataclass(frozen=True)
class Layout:
    """`values` gives the roles of each column of values. `unread` columns have no role."""

    values: dict[str, dict[str, Origin]]
    unread: list[str]
    notes: list[str]


def find_column(source: Source, columns: Sequence[str], name: str) -> str:
    """The column that the user means by a name, in any case and with or without accents."""
    found = [column for column in columns if column == name.strip().lower()] or [
        column for column in columns if plain(column) == plain(name) != ""
    ]
    if len(found) != 1:
        raise source.error(f"has no column {name!r}. Its columns are {', '.join(columns)[:300]}")
    return found[0]


def resolve(
    source: Source, columns: Sequence[str], told: Description, options: ImportOptions
) -> Layout:
    """The description holds first, then what the headers say, then the options."""

    def column(name: str) -> Origin:
        found = find_column(source, columns, name)
        return Origin(found, ("", found, ""))

    def constant(role: str, text: str) -> Origin:
        parts = _PLACEHOLDER.split(text)
        parts[1::2] = [column(name).name for name in parts[1::2]]
        return Origin(f"{role} (from the mapping)", tuple(parts))

    shared = {role: column(name) for role, name in told.columns.items()}
    shared |= {role: constant(role, text) for role, text in told.constants.items()}
    values = {
        column(name).name: {
            role: column(text) if role in MEASURES else constant(role, text)
            for role, text in roles.items()
        }
        for name, roles in told.values.items()
    }
    taken = {*values, *(column(name).name for name in (*told.ignore, *told.sum_over))}
    for roles in (shared, *values.values()):
        taken.update(name for origin in roles.values() for name in origin.columns)
    free = [name for name in columns if name not in taken]
    detected = _detect_roles(source, free, shared)
    shared |= {role: column(name) for role, name in detected.items()}
    free = [name for name in free if name not in detected.values()]

    stated = _read_headers(list(values) or [name for name in free if not role_of(name)], shared)
    if not values and not stated:
        raise source.error(
            f"none of the columns {', '.join(columns)[:200]} is known to hold the values; "
            "name it with --column value=NAME"
        )
    values = {
        name: {role: Origin(name, (text,)) for role, text in stated.get(name, {}).items()}
        | shared
        | values.get(name, {})
        for name in values or stated
    }
    notes = _fill_from_options(source, values, options)
    filters = {column(name).name for name in (*told.keep, *told.drop)}
    return Layout(values, [name for name in free if name not in {*values, *filters}], notes)


def _detect_roles(source: Source, free: list[str], known: dict[str, Origin]) -> dict[str, str]:
    ranked: dict[str, list[tuple[int, str]]] = {}
    for name in free:
        if (named := role_of(name)) and named[0] not in known:
            ranked.setdefault(named[0], []).append((named[1], name))
    for role, names in ranked.items():
        names.sort()
        if len(names) > 1 and names[0][0] == names[1][0]:
            raise source.error(
                f"the columns {names[0][1]!r} and {names[1][1]!r} could both give the {role}; "
                f"choose with --column {role}=NAME"
            )
    return {role: names[0][1] for role, names in ranked.items()}


def _read_headers(names: list[str], shared: dict[str, Origin]) -> dict[str, dict[str, str]]:
    """What the headers say, without the columns that would contradict a row's own labels."""
    stated = {name: said for name in names if (said := headers.describe(name)) is not None}
    is_by_age = "age" not in shared and any("age" in said for said in stated.values())
    is_by_date = any("date" in said for said in stated.values())
    for name in names:
        if is_by_age and plain(name) != "total" and ages.parse_age(name) is not None:
            stated[name] = {"age": name}
    is_by_sex = any("sex" in said for said in stated.values())
    for said in stated.values():
        if "sex" in shared and sexes.parse_sex(said.get("sex", "")) == "both":
            del said["sex"]
        is_total = said.pop("total", None)
        if is_by_age and "age" not in said:
            said["age"] = "Total"
        if is_total and is_by_sex:
            said.setdefault("sex", "both")
    # Beside a column for each year, a total sums the years.
    return {
        name: said
        for name, said in stated.items()
        if not said.keys() & shared.keys() & {"age", "date", "sex"}
        and ("date" in said or "date" in shared or not is_by_date)
    }


def _share_indicator(values: dict[str, dict[str, Origin]]) -> list[str]:
    """In `population, male, female`, the sexes are parts of the column beside them."""
    named = [roles for roles in values.values() if "indicator" in roles]
    parts = {name: roles for name, roles in values.items() if "indicator" not in roles}
    if len(named) != 1 or len(parts) < 2 or not all("sex" in roles for roles in parts.values()):
        return []
    for roles in parts.values():
        roles.update(
            {role: named[0][role] for role in ("indicator", "unit") if role in named[0]} | roles
        )
    return [f"the columns {', '.join(parts)} are read as {named[0]['indicator'].parts[0]}"]


def _fill_from_options(
    source: Source, values: dict[str, dict[str, Origin]], options: ImportOptions
) -> list[str]:
    notes = [] if options.indicator else _share_indicator(values)
    for role in OPTION_ROLES:
        lacking = [roles for roles in values.values() if role not in roles]
        if given := getattr(options, role):
            for roles in lacking:
                roles[role] = Origin(f"{role} (from --{role})", (given,))
            if not lacking:
                notes.append(f"--{role} {given} is not applied: the table gives its own")
        elif lacking and role in ("location", "date", "indicator"):
            raise source.error(
                f"the table does not give the {role}; give --{role}, "
                f"or name its column with --column {role}=NAME"
            )
    return notes
