"""The wide WPP tables: what each holds, and how a file's name says which it is."""

import re
from dataclasses import dataclass
from typing import Literal


@dataclass(frozen=True)
class Unit:
    """A published unit, as the power of ten that turns it into the store's."""

    name: str
    exponent: int


THOUSANDS = Unit("thousands", 3)
PER_CENT = Unit("per cent", -2)
PER_THOUSAND = Unit("per 1,000", -3)


@dataclass(frozen=True)
class WppTable:
    """A table, which has one file for each sex, variant and length of period."""

    name: str
    indicator: str
    unit: Unit
    age: Literal["none", "optional", "required", "category"] = "none"
    is_by_sex: bool = False


TABLES = (
    WppTable("pop", "population", THOUSANDS, "optional", is_by_sex=True),
    WppTable("births", "births", THOUSANDS),
    WppTable("deaths", "deaths", THOUSANDS),
    WppTable("migration", "net_migration", THOUSANDS),
    WppTable("tfr", "tfr", Unit("births per woman", 0)),
    WppTable("asfr5", "asfr", PER_THOUSAND, "required"),
    WppTable("percentASFR", "pasfr", PER_CENT, "required"),
    WppTable("sexRatio", "srb", Unit("males per female", 0)),
    WppTable("mx", "mx", Unit("per person-year", 0), "required", is_by_sex=True),
    WppTable("e0", "e0", Unit("years", 0), is_by_sex=True),
    WppTable("q01", "qx", PER_THOUSAND, "required", is_by_sex=True),
    WppTable("q05", "qx", PER_THOUSAND, "required", is_by_sex=True),
    WppTable("q1560", "qx", PER_THOUSAND, "required", is_by_sex=True),
    WppTable("cbr", "crude_birth_rate", PER_THOUSAND),
    WppTable("cdr", "crude_death_rate", PER_THOUSAND),
    WppTable("growthrate", "growth_rate", PER_CENT),
    WppTable("oadr", "old_age_dependency", PER_CENT, "category"),
)

_SEXES = {"f": "female", "m": "male", "b": "both"}
_VARIANTS = {
    "": "medium",
    "med": "medium",
    "high": "high",
    "low": "low",
    "80l": "lower_80",
    "80u": "upper_80",
    "95l": "lower_95",
    "95u": "upper_95",
}
_NAME = re.compile(
    rf"(?P<table>{'|'.join(table.name.lower() for table in TABLES)})(?P<sex>[fmb])?"
    rf"(?:proj(?P<variant>{'|'.join(_VARIANTS)}))?(?P<five>5)?(?P<supplemental>_supplemental1?)?"
)


@dataclass(frozen=True)
class WppName:
    """What a file's name says. `sex` and `variant` are None where it says nothing."""

    table: WppTable
    sex: str | None
    variant: str | None
    has_five: bool
    is_supplemental: bool


def parse_name(stem: str) -> WppName | None:
    """The meaning of a name such as `e0Fproj80l5`, or None if it is not a WPP name."""
    parts = _NAME.fullmatch(stem.lower())
    if parts is None:
        return None
    return WppName(
        table=next(table for table in TABLES if table.name.lower() == parts["table"]),
        sex=_SEXES.get(parts["sex"]),
        variant=_VARIANTS.get(parts["variant"]),
        has_five=bool(parts["five"]),
        is_supplemental=bool(parts["supplemental"]),
    )
