import pandas as pd
import pytest

from prospects.errors import InputError

COUNTS = ("country_code,year,age,male,female", "4,2020,100,1,2", "4,2020,0,30,40")


def test_parquet_population_is_at_mid_year_in_persons(tmp_path, imported):
    path = tmp_path / "population_1july.parquet"
    columns = {"country_code": 4, "year": 2020, "age": [100, 0], "male": [1, 30], "female": [2, 40]}
    pd.DataFrame(columns).to_parquet(path)
    assert imported(
        [path],
        "select time_start, time_span, sex, age_start, age_span, value, source_row "
        "from observations order by value",
    ) == [
        (2020.5, 0, "male", 100, None, 1, 1),
        (2020.5, 0, "female", 100, None, 2, 1),
        (2020.5, 0, "male", 0, 1, 30, 2),
        (2020.5, 0, "female", 0, 1, 40, 2),
    ]


@pytest.mark.parametrize(
    ("header", "row", "expected"),
    [
        ("age,asfr", "20,0.25", [["asfr", "both", 2022, 1, 0.25]]),
        ("age,asfr_per_1000", "20,250", [["asfr", "both", 2022, 1, 0.25]]),
        ("age,mx", "99,0.4", [["mx", "both", 2022, 1, 0.4]]),
        ("age,ex", "65,18", [["ex", "both", 2022, 1, 18]]),
        (
            "popM,popF",
            "1.001,2",
            [["population", "female", 2023, 0, 2000], ["population", "male", 2023, 0, 1001]],
        ),
    ],
)
def test_columns_say_what_a_table_holds(write, read, header, row, expected):
    flat = read(write("any.csv", f"country_code,year,{header}", f"4,2022,{row}"))
    names = ["indicator", "sex", "time_start", "time_span", "value"]
    assert flat[names].to_numpy().tolist() == expected
    assert set(flat["variant"]) == {"medium"}


def test_counts_need_a_name_or_an_option(write, read):
    assert set(read(write("deaths_by_age_sex.csv", *COUNTS))["indicator"]) == {"deaths"}
    with pytest.raises(InputError, match=r"--indicator population .* or --indicator deaths"):
        read(write("counts.csv", *COUNTS))
    flat = read(write("counts.csv", *COUNTS), indicator="population")
    assert set(flat["time_start"]) == {2020.5}
    assert "dated 1 July" in flat.attrs["notes"]


def test_an_option_gives_the_sex_of_rates(write, read):
    path = write("rates.csv", "country_code,year,age,mx", "4,2020,0,0.1")
    assert read(path, sex="female")["sex"].tolist() == ["female"]
