"""What the options supply where a database's file is silent."""

import numpy as np
from numpy.typing import NDArray

from prospects.errors import InputError
from prospects.readers import dates, places
from prospects.readers.options import ImportOptions
from prospects.readers.source import Source


def location(source: Source, options: ImportOptions, lack: str) -> int:
    """The location of `--location`. `lack` says why the file needs it."""
    if options.location is None:
        raise source.error(f"{lack}; give --location")
    code = places.location_code(options.location)
    if code is None:
        raise source.error(f"--location {options.location!r} is not a known name, ISO or M49 code")
    return code


def date(source: Source, options: ImportOptions, *, is_stock: bool) -> tuple[float, float]:
    """The start and span of `--date`."""
    if options.date is None:
        raise source.error("no column gives the date; give --date")
    try:
        return dates.parse_date(options.date, is_stock=is_stock, date_order=options.date_order)
    except InputError as error:
        raise source.error(f"--date: {error}") from error


def location_codes(names: list[str]) -> NDArray[np.float64]:
    """The location of each name or code, with NaN for those that are not known."""
    codes = {name: places.location_code(name) or np.nan for name in set(names)}
    return np.array([codes[name] for name in names], dtype=np.float64)
