"""The readers of this package."""

from prospects.readers.portals import (
    data_portal,
    dhs,
    eurostat,
    trajectories,
    wpp_bulk,
    wpp_location_workbook,
    wpp_workbook,
)
from prospects.readers.reader import Reader

# Files without one plain header row come first: the other readers ask for a file's columns.
READERS: tuple[Reader, ...] = (
    Reader(
        "wpp_location_workbook",
        "WPP's workbook of locations",
        wpp_location_workbook.recognises,
        wpp_location_workbook.read,
    ),
    Reader("wpp_workbook", "a WPP workbook", wpp_workbook.recognises, wpp_workbook.read),
    Reader("eurostat", "Eurostat TSV, SDMX-CSV or xlsx", eurostat.recognises, eurostat.read),
    Reader(
        "trajectories",
        "bayesTFR or bayesLife trajectories (LocID, Year, Trajectory)",
        trajectories.recognises,
        trajectories.read,
    ),
    Reader(
        "wpp_bulk",
        "a WPP bulk CSV file (LocID, Location, VarID, Variant, Time)",
        wpp_bulk.recognises,
        wpp_bulk.read,
    ),
    Reader(
        "data_portal",
        "a reply or export of the UN Data Portal",
        data_portal.recognises,
        data_portal.read,
    ),
    Reader("dhs", "a reply of the DHS API", dhs.recognises, dhs.read),
)
