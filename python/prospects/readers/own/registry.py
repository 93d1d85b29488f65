"""The readers of this package."""

from prospects.readers.options import ImportOptions
from prospects.readers.own import mapping, reading
from prospects.readers.reader import Reader
from prospects.readers.source import Source

OWN_TABLE = Reader(
    "own_table",
    "your own table (location, date, sex, age, and values such as population)",
    reading.recognises,
    reading.read,
)
READERS: tuple[Reader, ...] = (OWN_TABLE,)


def claims(source: Source, options: ImportOptions) -> bool:
    """Whether the user has described this file's layout, so that no other reader may take it."""
    return mapping.description(source.path, options) is not None
