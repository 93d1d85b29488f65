import pytest

from prospects.errors import InputError
from shared_files import SHARED, needs_shared

LONG = "LocID,Period,Year,Trajectory"
WIDE = ['" "," ","LocID","4","8"', '"Period","Year","Trajectory","Afghanistan","Albania"']
CELL = "location_id time_start time_span trajectory value"


def test_long_and_wide_agree(write, read, cells):
    long = read(write("a.csv", f"{LONG},TF", "4,2020-2025,2023,1,4.5", "8,2020-2025,2023,1,1.5"))
    wide = read(write("b.csv", *WIDE, "2020-2025,2023,1,4.5,1.5"))
    assert cells(long, CELL) == cells(wide, CELL) == {(4, 2020, 5, 1, 4.5), (8, 2020, 5, 1, 1.5)}
    assert cells(wide, "indicator source variant source_row") == {("tfr", "bayesTFR", "medium", 3)}


def test_annual_life_expectancy_is_womens_unless_told(write, read, cells):
    path = write("a.csv", "LocID,Year,Trajectory,e0", "4,2030,0,70", "4,2030,5,71")
    flat = read(path)
    assert cells(flat, "sex time_span trajectory") == {("female", 1, 1), ("female", 1, 2)}
    assert "--sex male" in flat.attrs["notes"]
    assert set(read(path, sex="male")["sex"]) == {"male"}


@pytest.mark.parametrize(
    ("lines", "message"),
    [
        ([*WIDE, "2020-2025,2023,1,4.5,70"], "Give --indicator"),
        ([*WIDE, "2020-2025,2023,1,4.5"], "row 3: does not have the header's 5 cells"),
        ([f"{LONG},e0", "4,2025-2020,2023,1,70"], "row 2, column period"),
        ([f"{LONG},e0", "4,2020-2025,2023,1,70", "4,2020-2025,2023,1,71"], "rows 2 and 3"),
    ],
)
def test_bad_files(write, read, lines, message):
    with pytest.raises(InputError, match=message):
        read(write("bad.csv", *lines))


@needs_shared
def test_the_published_layouts_share_their_figures(read, cells):
    folder = SHARED / "data" / "formats" / "trajectories"
    long, wide = (read(folder / f"ascii_trajectories{end}.csv") for end in ("", "_wide"))
    assert len(long) == 2 * 19 * 30
    shared = wide[wide["location_id"].isin(long["location_id"])]
    assert cells(shared, CELL) == cells(long[long["trajectory"] <= 2], CELL)
