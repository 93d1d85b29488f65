"""What the header of a column of numbers says of them: indicator, sex, date, age and unit."""

import re

from prospects.readers import ages, sexes, units
from prospects.readers.own.roles import INDICATOR_OF, VALUE_HEADERS, plain

_BRACKETS = re.compile(r"\s*[(\[](.*?)[)\]]")
_YEAR = re.compile(
    r"(?<![\d.])[xy]?((?:1[6-9]|2[0-4])\d\d(?:\s*[-–/]\s*\d{4}|-\d\d-\d\d|\.\d+)?)(?!\d)", re.I
)
_TOTALS = ("total", "totals", "totale", "totales", "all", "ensemble")
_FILLERS = {"of", "de", "des", "d", "la", "in", "en", *VALUE_HEADERS}
_NOT_SEXES = ("b", "t", "u", "v", "w", "other", "others", "autre", "otro", "otros")
_SCALE_WORDS = re.compile(
    r"\b(?:(?:in|en)\s+)?(?:thousands?|millions?|milliers|miles|millones|percent"
    r"|(?:per|pour|por)\s+(?:1[ ,.]?000|100|mille|mil))\b",
    re.I,
)
_AGE_PREFIX = re.compile(r"^(?:ages?|âges?|edad)[\s_]*(?=[\d<])", re.I)


def describe(header: str) -> dict[str, str] | None:
    """The roles that a header fixes, or None unless all of it is understood.

    The key `total` marks a word such as Total, which may sum the sexes or the ages.
    """
    stated: dict[str, str] = {}
    if unit := units.unit_in(header):
        stated["unit"] = unit
        header = _BRACKETS.sub(lambda aside: "" if units.unit_in(aside[0]) else aside[0], header)
        header = _SCALE_WORDS.sub("", header.replace("_", " "))
    if year := _YEAR.search(header):
        stated["date"] = year[1]
        header = f"{header[: year.start()]} {header[year.end() :]}"
    words = [word for word in re.split(r"[\s_,:()\[\]]+", header) if word]
    if not words:
        return stated or None
    if _is_age(whole := " ".join(words)):
        return stated | {"age": _age_label(whole)}
    if indicator := _take(words, "indicator"):
        stated["indicator"] = indicator
    if sex := _take(words, "sex"):
        stated["sex"] = sex
    if any(plain(word) in _TOTALS for word in words):
        stated["total"] = "total"
    rest = " ".join(word for word in words if plain(word) not in (*_FILLERS, *_TOTALS))
    if not rest:
        return stated
    return stated | {"age": _age_label(rest)} if _is_age(rest) else None


def _take(words: list[str], role: str) -> str | None:
    """Remove from `words` the longest run that names an indicator or a sex, and return that."""
    for length in range(len(words), 0, -1):
        for start in range(len(words) - length + 1):
            run = " ".join(words[start : start + length])
            found = INDICATOR_OF.get(plain(run)) if role == "indicator" else _sex(run)
            if found:
                del words[start : start + length]
                return found
    return None


def _sex(text: str) -> str | None:
    """The label as it stands, since M is male beside F and female beside H."""
    word = plain(text)
    if not word.replace("_", "").isalpha() or word in (*_TOTALS, *_NOT_SEXES):
        return None
    return text if sexes.parse_sex(text) else None


def _age_label(text: str) -> str:
    label = re.sub(r"^(\d+) (\d+)$", r"\1-\2", _AGE_PREFIX.sub("", text))
    return re.sub(r"\s*plus$", "+", label, flags=re.I)


def _is_age(text: str) -> bool:
    return bool(re.search(r"\d", text)) and ages.parse_age(_age_label(text)) is not None
