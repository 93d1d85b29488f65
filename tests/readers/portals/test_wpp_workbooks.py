import pytest

from prospects.errors import InputError
from shared_files import SHARED, needs_shared

WPP = SHARED / "data" / "formats" / "wpp"
KEYS = ["Index", "Variant", "Region, subregion, country or area *", "Location code", "Type"]


def sheet(edition, title, header, *rows, variant="Estimates"):
    return [
        [f"World Population Prospects {edition}"],
        [f"File {title}"],
        [],
        KEYS + header,
        [1, variant, "Geographic regions", 1840, "Label/Separator", *["..."] * len(header)],
        *([2, variant, "Kenya", 404, "Country/Area", *row] for row in rows),
    ]


def test_periods_across_and_a_sheet_for_each_variant(workbook, read, cells):
    title = "FERT/4: Total fertility by region, 1950-2100 (live births per woman)"
    book = {
        "ESTIMATES": sheet(2019, title, ["2015-2020"], [3.5]),
        "LOW VARIANT": sheet(2019, title, ["2020-2025"], [3], variant="Low variant"),
        "MOMENTUM": sheet(2019, title, ["2020-2025"], [2], variant="Momentum"),
    }
    flat = read(workbook(book))
    assert cells(flat, "indicator variant time_start time_span value source_row") == {
        ("tfr", "estimate", 2015.5, 5, 3.5, 6),
        ("tfr", "low", 2020.5, 5, 3, 6),
    }
    assert "sheet 'MOMENTUM'" in flat.attrs["notes"]


def test_ages_across(workbook, read, cells):
    title = "POP/02-3: Female population by five-year age group, region (thousands)"
    flat = read(
        workbook({"Estimates": sheet(2022, title, ["Year", "0-4", "100+"], [2020, 3.5, 1])})
    )
    assert cells(flat, "catalog sex time_start age_start age_span value") == {
        ("WPP 2022 POP/02", "female", 2020.5, 0, 5, 3500),
        ("WPP 2022 POP/02", "female", 2020.5, 100, None, 1000),
    }


def test_indicators_across(workbook, read, cells):
    header = [
        "Year",
        "Total Population, as of 1 January (thousands)",
        "Male Life Expectancy at Birth (years)",
        "Sex Ratio at Birth (males per 100 female births)",
        "Births by women aged 15 to 19 (thousands)",
    ]
    book = {
        "Estimates": sheet(2024, "GEN/01: Demographic indicators", header, [2020, 5, 60, 102, 1])
    }
    assert cells(read(workbook(book)), "indicator sex time_start value") == {
        ("population", "both", 2020, 5000),
        ("e0", "male", 2020, 60),
        ("srb", "both", 2020, 1.02),
    }


def test_a_life_table(workbook, read, cells):
    header = ["Year", "Age (x)", "Age interval (n)", "Central death rate m(x,n)"]
    rows = [2020, 1, 4, 0.002], [2020, 100, -1, 0.5]
    book = {"Estimates": sheet(2022, "MORT/07-2: Male abridged life table", header, *rows)}
    assert cells(read(workbook(book)), "sex age_start age_span value") == {
        ("male", 1, 4, 0.002),
        ("male", 100, None, 0.5),
    }


def test_a_table_that_the_store_lacks_is_refused(workbook, read):
    book = {"Estimates": sheet(2019, "POP/6: Population density by region", ["2020"], [94])}
    with pytest.raises(InputError, match="no indicator for the WPP table 'population density"):
        read(workbook(book))


def test_locations_take_an_sdg_region_by_its_name(workbook, imported):
    names = (
        "Location LocID ISO2_Code LocType LocTypeName WorldID SubRegID SDGRegName GeoRegID WB_UMIC"
    )
    rows = [
        names.split(),
        ["Geographic regions", 1840, None, 25, "Label/Separator"],
        ["Sub-Saharan Africa", 1834, "   ", 12, "SDG region"],
        ["Southern Africa", 913, None, 3, "Subregion"],
        ["Namibia", 516, "NA", 4, "Country/Area", 900, 913, "Sub-Saharan Africa", 903, 1502],
    ]
    paths = [workbook({"DB": rows})]
    assert imported(paths, "select location_id, iso2, parent_id from locations order by 1") == [
        (516, "NA", 913),
        (913, None, 903),
        (1834, None, None),
    ]
    groups = imported(paths, "select list(group_id order by group_id) from location_members")
    assert groups == [([900, 903, 913, 1502, 1834],)]


@needs_shared
def test_every_published_country_is_in_one_sdg_region_and_one_region(imported):
    assert imported(
        [WPP / "WPP2022_F01_LOCATIONS.XLSX"],
        """select kind, count(*), count(distinct members.location_id)
        from location_members as members join locations on group_id = locations.location_id
        where kind in ('region', 'sdg_region') group by kind order by kind""",
    ) == [("region", 237, 237), ("sdg_region", 237, 237)]


@needs_shared
def test_published_under_five_mortality(read, cells):
    flat = read(WPP / "WPP2017_MORT_F01_2_Q5_BOTH_SEXES.xlsx")
    assert len(flat) == 241 * 30
    assert cells(flat[:1], "location_id edition time_start age_span value source_row") == {
        (900, 2017, 1950.5, 5, 0.214931685, 18)
    }
