import pytest

from prospects.errors import InputError

COUNTRIES = "country_code,name,iso2,iso3"
MEMBERS = "region_code,region_name,country_code"


def test_na_is_the_code_of_namibia(write, imported):
    path = write("codes.csv", COUNTRIES, "516,Namibia,NA,NAM", "830,Channel Islands,,")
    assert imported([path], "select kind, iso2, iso3 from locations order by location_id") == [
        ("country", "NA", "NAM"),
        ("country", None, None),
    ]


@pytest.mark.parametrize("order", [1, -1])
def test_earlier_groups_are_never_put_in_force(write, imported, order):
    paths = [
        write("members_2019.csv", MEMBERS, "903,Africa,24", "947,Sub-Saharan Africa,24"),
        write("members_2022.csv", MEMBERS, "903,Africa,12", "1500,Low income,4"),
    ][::order]
    assert imported(paths, "select group_id, location_id from location_members order by 1") == [
        (903, 12),
        (1500, 4),
    ]
    assert imported(paths, "select kind from locations order by location_id") == [
        ("region",),
        ("income_group",),
    ]
    assert imported(paths, "select standard, partner_location_id from standards order by 2") == [
        ("region_membership_2019", 903),
        ("region_membership_2019", 947),
    ]


@pytest.mark.parametrize(
    ("lines", "message"),
    [
        ([COUNTRIES, "4,Afghanistan,AFG,AF"], "row 2, column iso2: 'AFG' is not a code of 2"),
        ([COUNTRIES, "4,,AF,AFG"], "row 2, column name: an empty cell is not a name"),
        ([MEMBERS, "903,Africa,12", "903,Asia,4"], "row 3, .* is a second name"),
        ([MEMBERS, "903,Africa,12", "900,World,903"], "row 2, .* also listed as a country"),
    ],
)
def test_bad_lists_are_refused(write, imported, lines, message):
    with pytest.raises(InputError, match=f"bad.csv.*{message}"):
        imported([write("bad.csv", *lines)], "select 1")
