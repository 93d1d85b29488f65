"""The readers of this package."""

from prospects.readers.reader import Reader

READERS: tuple[Reader, ...] = ()
