"""Imports of DemoData's registered deaths, as they are and ten times over."""

import csv
import gzip
import tempfile
from collections.abc import Iterator
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path

from figures import Figure

from benchmarks.builds import measure

_COPIES = 10


def write_copies(original: Path, copy: Path) -> None:
    """Repeat a file's records, with another last digit in the SeriesID of each repeat."""
    with gzip.open(original, "rb") as file:
        header, *lines = file.read().splitlines()
    if next(csv.reader([header.decode()]))[-2:] != ["SeriesID", "DataValue"]:
        raise RuntimeError(f"{original} does not end with SeriesID and DataValue")
    halves = [line.rpartition(b",")[::2] for line in lines]
    with gzip.open(copy, "wb", compresslevel=1) as file:
        file.write(header + b"\n")
        for digit in range(_COPIES):
            file.write(b"".join(b"%b%d,%b\n" % (start, digit, value) for start, value in halves))


def demodata(shared: Path) -> Iterator[Figure]:
    deaths = shared / "data/evidence/mortality/demodata_deaths_age5.csv.gz"
    with tempfile.TemporaryDirectory() as folder:
        once = measure("prospects", "import", deaths, "--workspace", Path(folder, "once"))
        yield Figure(f"465,000 DemoData records, in {once.memory:.1f} GB", once.seconds, 15, " s")
        copies = Path(folder, "deaths.csv.gz")
        with ProcessPoolExecutor(1) as pool:  # A child inherits its parent's peak memory.
            pool.submit(write_copies, deaths, copies).result()
        tenfold = measure("prospects", "import", copies, "--workspace", Path(folder, "tenfold"))
    name = f"ten times as many, in {tenfold.seconds:.0f} s"
    yield Figure(name, tenfold.seconds / once.seconds, 12, " times as long")
    yield Figure("their peak memory", tenfold.memory, 4, " GB")
