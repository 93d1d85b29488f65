"""What the readers of labels share: one plain spelling, and one reading per distinct text."""

import unicodedata
from collections.abc import Callable, Sequence
from typing import TypeVar

import numpy as np
from numpy.typing import NDArray

from prospects.errors import InputError
from prospects.readers.table import Table

Meaning = TypeVar("Meaning")

RELABEL = "map it under `labels:` in the mapping file"

_MARKS = str.maketrans(
    dict.fromkeys("‐‑‒–—―−", "-") | dict.fromkeys("‘’ʼ´`", "'") | {"≥": ">=", "≤": "<="}
)


def fold(text: str) -> str:
    """Lower case, without accents, invisible marks or stray spaces, and with plain dashes."""
    # Decomposing would turn a raised footnote mark into a digit of the label.
    unraised = "".join("*" if unicodedata.category(c) == "No" else c for c in text)
    letters = unicodedata.normalize("NFKD", unraised.translate(_MARKS)).casefold()
    plain = "".join(c for c in letters if unicodedata.category(c) not in ("Mn", "Cf"))
    return " ".join(plain.split())


def phrases(text: str) -> frozenset[str]:
    """The members of a comma-separated list."""
    return frozenset(" ".join(phrase.split()) for phrase in text.split(","))


UNKNOWN = phrases(
    """unknown, unk, unknown - inconnu, not known,
    not stated, unstated, not specified, unspecified, not reported,
    not declared, inconnu, inconnue, inconnus, non declare, non declares, non precise,
    non specifie, indetermine, no especificado, no especificada, no especificados, no declarado,
    no declarada, sin especificar, desconocido, desconocida, ignorado, ignorada, se ignora,
    no consta"""
)
TOTAL = phrases("total, totals, tot, _t, all, ensemble, tous, toutes, totaux, todos, todas")


class LabelError(InputError):
    """A label that cannot be read. `cause` continues a sentence that starts with the label."""

    def __init__(self, text: str, cause: str) -> None:
        super().__init__(f"{text[:60]!r} {cause}")
        self.cause = cause


def read_each(
    table: Table,
    column: str,
    codes: NDArray[np.int32],
    texts: Sequence[str],
    read: Callable[[str], Meaning],
) -> list[Meaning]:
    """The meaning of each text of `Table.labels`. A `LabelError` gains the text's first row."""
    meanings = []
    for code, text in enumerate(texts):
        try:
            meanings.append(read(text))
        except LabelError as error:
            raise table.error(int(np.argmax(codes == code)), column, error.cause) from None
    return meanings
