import pandas as pd
import pytest

from prospects.errors import InputError
from shared_files import CHECKOUT, SHARED, needs_shared

LINES = (
    "name|country_code|reg_code|area_code|location_type|agcode_1502000|agcode_927000",
    "World|900|-1|-1|0|-1|-1",
    "Upper-middle-income countries|1502|-1|-1|1502000|-1|-1",
    "Africa|903|-1|-1|2|-1|-1",
    "Southern Africa|913|-1|-1|3|-1|-1",
    "NA|516|913|903|4|1502|-1",
    "Canada|124|-1|905|4|-1|-1",
    "Australia/New Zealand|927|-1|-1|927000|-1|-1",
    "Australia|36|-1|909|4|-1|927",
)
MEMBERS = "select group_id, location_id from location_members order by all"


def test_kinds_parents_and_members(write, imported):
    paths = [write("places.txt", *LINES)]
    assert imported(paths, "select name, kind, parent_id from locations order by source_row") == [
        ("World", "world", None),
        ("Upper-middle-income countries", "income_group", None),
        ("Africa", "region", 900),
        ("Southern Africa", "subregion", 903),
        ("NA", "country", 913),
        ("Canada", "country", 905),
        ("Australia/New Zealand", "subregion", 909),
        ("Australia", "country", 927),
    ]
    groups = {516: (900, 903, 913, 1502), 124: (900, 905), 36: (900, 909, 927)}
    assert imported(paths, MEMBERS) == sorted((g, code) for code in groups for g in groups[code])


def test_a_location_listed_twice_is_refused(write, read):
    with pytest.raises(InputError, match="rows 7 and 10: location 124 is listed twice"):
        read(write("UNlocations.txt", *LINES, LINES[6]))


@needs_shared
def test_the_seeds_agree_with_the_published_locations(imported):
    paths = [SHARED / "data/wpp2022/UNlocations.txt"]
    seeds = CHECKOUT / "seeds/locations"
    locations = pd.read_csv(seeds / "default_locations.csv").fillna({"parent_id": 0})
    members = pd.read_csv(seeds / "default_location_members.csv")
    published = imported(
        paths,
        "select location_id, kind, coalesce(parent_id, 0) from locations "
        "where kind != 'income_group' order by all",
    )
    assert published == list(
        locations[["location_id", "kind", "parent_id"]].itertuples(index=False)
    )
    seeded = set(members["group_id"])
    assert [pair for pair in imported(paths, MEMBERS) if pair[0] in seeded] == list(
        members.itertuples(index=False)
    )
