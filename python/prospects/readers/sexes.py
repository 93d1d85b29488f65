"""Labels of sex in English, French and Spanish, and their numeric codes."""

import re

import numpy as np
from numpy.typing import NDArray

from prospects.readers.spellings import (
    RELABEL,
    TOTAL,
    UNKNOWN,
    LabelError,
    fold,
    phrases,
    read_each,
)
from prospects.readers.table import Table

_SPELLINGS = {
    "female": phrases(
        """f, w, 2, female, females, fem, woman, women, girl, girls, femme, femmes, feminin,
        feminins, feminine, fille, filles, mujer, mujeres, femenino, femeninos, femenina, ninas"""
    ),
    "male": phrases(
        """m, h, v, 1, male, males, masc, man, men, boy, boys, homme, hommes, masculin, masculins,
        masculine, garcon, garcons, hombre, hombres, varon, varones, masculino, masculinos,
        masculina"""
    ),
    "both": TOTAL
    | phrases(
        """t, b, 3, both, bothsexes, both combined, combined, persons, all persons, people, mf,
        m+f, male and female, males and females, men and women, deux, les deux, ensemble des,
        reunis, hommes et femmes, ambos, hombres y mujeres"""
    ),
    "unknown": UNKNOWN
    | phrases("u, 0, 9, intersex, intersexe, intersexual, other, others, autre, otro, otros"),
}
_SEXES = {label: sex for sex, labels in _SPELLINGS.items() for label in labels}
_SPANISH_MEN = phrases("h, v, hombre, hombres, varon, varones")


def parse_sex(label: str) -> str | None:
    """`female`, `male`, `both` or `unknown`; None for anything else. Alone, `M` is male."""
    return _SEXES.get(_plain(label))


def read_sexes(table: Table, column: str) -> NDArray[np.object_]:
    """The sex of each row. `M` is *mujer* in a column that has `H` or `V` and no `F`."""
    codes, texts = table.labels(column)
    present = {_plain(text) for text in texts}

    def read(text: str) -> str:
        label = _plain(text)
        if label == "m" and present & _SPANISH_MEN:
            if "f" in present:
                raise LabelError(text, f"could be male or mujer, beside both H and F: {RELABEL}")
            return "female"
        # Taking a total for people of unknown sex would count everybody twice.
        if label == "0" and not present & {"3", "9"}:
            raise LabelError(text, f"could be both sexes, one of them or unknown: {RELABEL}")
        if label not in _SEXES:
            raise LabelError(
                text, f"is not a sex such as female, male or both: correct it, or {RELABEL}"
            )
        return _SEXES[label]

    return np.array(read_each(table, column, codes, texts, read), dtype=object)[codes]


def _plain(label: str) -> str:
    words = re.sub(r"(?<=[a-z])_|\b(?:sex|sexes?|sexos?)\b|\.0*$", " ", fold(label))
    return " ".join(word for word in words.split() if word != "sexes")
