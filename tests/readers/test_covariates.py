import pytest

from prospects.errors import InputError

PERCENT = "country_code,year,percent"
EDUCATION = (
    "country_code,year,age,no_education,incomplete_primary,primary,lower_secondary,"
    "upper_secondary,post_secondary,short_post_secondary,bachelor,master_and_higher"
)


@pytest.mark.parametrize(
    ("name", "lines", "expected"),
    [
        ("hiv.csv", [PERCENT, "24,2000,5"], ("hiv_prevalence", 2000, 1, 0.05)),
        (
            "ART_5year.csv",
            ["country_code,period,percent", "24,2000-2005,50"],
            ("art_coverage", 2000, 5, 0.5),
        ),
        ("a.csv", ["country_code,year,surface_area_km2", "4,2023,9"], ("area", 2023, 1, 9)),
        (
            "b.csv",
            ["country_code,year,gdp_per_capita_usd2015", "4,2000,308", "4,2001,NA"],
            ("income_per_capita", 2000, 1, 308),
        ),
    ],
)
def test_indicator_dates_and_unit(write, read, name, lines, expected):
    flat = read(write(name, *lines))
    columns = ["indicator", "time_start", "time_span", "value", "process"]
    assert flat[columns].to_numpy().tolist() == [[*expected, "Estimate"]]


def test_percentages_under_another_name_need_the_option(write, read):
    path = write("chart.csv", PERCENT, "24,2000,5")
    assert read(path, indicator="art_coverage")["indicator"].tolist() == ["art_coverage"]
    with pytest.raises(InputError, match="do not say what the percentages are"):
        read(path)


def test_schooling_has_ages_and_levels(write, read):
    header = "country_code,year,agefrom,ageto,lu,lp,lpc,ls,lsc,lh,lhc,yr_sch"
    flat = read(write("s.csv", header, "4,1950,15,24,50,30,10,15,5,5,1,3.5"))
    assert set(zip(flat["sex"], flat["age_start"], flat["age_span"], strict=True)) == {
        ("female", 15, 10)
    }
    assert flat.loc[flat["indicator"] == "years_of_schooling", "value"].tolist() == [3.5]
    assert flat.loc[flat["category"] == "primary_completed", "value"].tolist() == [0.1]


def test_parts_of_post_secondary_are_not_added_to_the_total(write, read):
    flat = read(write("e.csv", EDUCATION, "4,2020,25,10,10,10,10,10,50,20,25,5"))
    shares = flat.set_index("category")["value"]
    assert (shares["post_secondary"], shares["bachelor"]) == (0.5, 0.25)
    assert set(flat["denominator"]) == {100_000}


@pytest.mark.parametrize(
    ("lines", "message"),
    [
        ([PERCENT, "24,2000,5", "24,2001,120"], "row 3: hiv_prevalence cannot be above 1"),
        ([PERCENT, "24,2000,5", "24,2000,6"], "rows 2 and 3: conflicting values"),
        ([PERCENT, "24,2000,"], "holds no values"),
        ([EDUCATION, "4,2020,25,1,,1,1,1,1,,,"], "row 2, column incomplete_primary: an empty"),
    ],
)
def test_bad_covariates_are_refused(write, read, lines, message):
    with pytest.raises(InputError, match=f"hiv.csv.*{message}"):
        read(write("hiv.csv", *lines))
