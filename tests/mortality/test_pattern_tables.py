import duckdb
import numpy as np
import pandas as pd
import pyarrow as pa
import pytest

from mortality.schedules import both_sexes, siler
from prospects.arrays import SEXES
from prospects.errors import InputError
from prospects.lifetable.complete import COALE_DEMENY, life_table
from prospects.tables.columns import sex_columns, year_table
from prospects.tables.countries import Countries
from prospects.tables.mortality_patterns import MortalityPatterns, mortality_standards, pattern_fits

YEARS = np.array([2018, 2019, 2020, 2021])
E0 = np.array([[[75.0, 70.0], [76.0, 72.0]]])
PUBLISHED = pd.DataFrame(
    [
        ("model_life_tables", "cd_north", sex, level, age, "mx", value)
        for sex in SEXES
        for level, scale in ((50.0, 5.0), (80.0, 0.3))
        for age, value in enumerate(siler(scale))
    ]
    + [
        ("pmd_rho", None, sex, level, age, None, value)
        for sex in SEXES
        for level in (52.5, 82.5)
        for age, value in ((0, 0.1), (100, 0.01))
    ],
    columns=["standard", "family", "sex", "level", "age", "term", "value"],
)


def build(imported=PUBLISHED[:0], assumptions="model", future=0.1, **choices):
    """Standards, fits and patterns of one country with two observed tables and a future one."""
    db = duckdb.connect()
    mx = both_sexes(2.0, 1.0, future)
    e0 = life_table(mx, [0, 1]).ex[..., 0]
    graduated = db.from_arrow(
        pa.table(
            {"location_id": [4] * 3, "time_start": [2018.0, 2019.0, 2050.0], "time_span": [1.0] * 3}
            | {"is_future": [False, False, True], "e0_female": e0[:, 0], "e0_male": e0[:, 1]}
            | sex_columns("mx", mx)
        )
    )
    estimated = db.from_arrow(year_table(np.array([4]), YEARS, sex_columns("mx", mx[[0, 1, 1, 1]])))
    settings = db.sql(f"select 2018 start_year, 2022 base_year, '{assumptions}' assumptions")
    countries = Countries(np.array([4]), [{"a0_rule": "cd"} | choices])
    recovery = db.sql("select 4 location_id, 2024 recovery_year")
    standards = mortality_standards(db.from_arrow(pa.table(imported)), graduated, settings)
    listed = db.from_arrow(standards)
    fits = pattern_fits(estimated, graduated, listed, countries, settings, recovery)
    return standards, fits, lambda: MortalityPatterns(db.from_arrow(fits), listed, countries)


def test_calibrated_standards_use_no_future_rates_and_no_published_name():
    standards, _, patterns = build()
    assert standards == build(future=0.2)[0]
    assert patterns().method(0) == (
        "calibrated pattern of decline, blended with calibrated life tables (50% by 2100); "
        "COVID-19 pattern fades by 2024"
    )
    mx = patterns().death_rates(0, E0)
    assert np.abs(life_table(mx, [0, 1], COALE_DEMENY).ex[..., 0] - E0).max() < 1e-4


def test_published_standards_are_used_once_imported():
    standards, _, patterns = build(PUBLISHED, model_life_table="cd_north", decline_weight="0.75")
    assert "published pattern of decline, blended with cd_north model life tables (25%" in (
        patterns().method(0)
    )
    assert standards["schedule"][-1].as_py()[50] == pytest.approx(0.055)


def test_each_standard_has_its_own_source():
    standards = build(PUBLISHED[PUBLISHED.standard == "pmd_rho"])[0]
    assert set(standards["standard"].to_pylist()) == {"pmd_rho", "calibrated_life_tables"}


def test_a_fallback_shows_in_the_method():
    assert "Lee-Carter not used" in build(mortality_projection="lee_carter")[2]().method(0)


def test_published_assumptions_need_no_rows():
    for empty, full in zip(build(assumptions="published")[:2], build()[:2], strict=True):
        assert (empty.num_rows, empty.schema) == (0, full.schema)


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        ({"decline_weight": "half"}, "location 4: decline_weight must be a number"),
        ({"decline_weight": "1.5"}, "location 4: decline_weight must be from 0 to 1"),
        ({"smooth_mortality_pattern": "yes"}, "location 4: smooth_mortality_pattern"),
        ({"mortality_projection": "guess"}, "location 4: .* not 'guess'"),
        ({"imported": PUBLISHED}, "location 4: .* cd_north, but not 'cd_west'"),
        ({"imported": PUBLISHED.drop(index=7)}, "model_life_tables: cd_north, female, level 50"),
    ],
)
def test_bad_input_is_named(arguments, words):
    with pytest.raises(InputError, match=words):
        build(**arguments)


def test_a_bad_target_names_the_location():
    with pytest.raises(InputError, match="location 4: the life expectancy of 2022"):
        build()[2]().death_rates(0, -E0)
