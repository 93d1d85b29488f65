import gzip

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose, assert_array_equal

from prospects.ccmpp.projection import project
from prospects.cli import main
from prospects.lifetable.complete import COALE_DEMENY
from shared_files import SHARED, count_error, needs_shared, reference

RESULTS = ["births.csv", "events.csv", "indicators.csv", "life_tables.csv", "population.csv"]


def write_inputs(folder, last_year=1952, open_age=100, rule="ak", timing="end"):
    years, ages = range(1950, last_year + 1), range(open_age + 1)
    cells = [(year, sex, age) for year in years for sex in ("female", "male") for age in ages]
    lines = {
        "settings": [
            "first_year,last_year,open_age,a0_rule,migration_timing",
            f"1950,{last_year},{open_age},{rule},{timing}",
        ],
        "base_population": ["year,sex,age,population"]
        + [f"{year},{sex},{age},1000" for year, sex, age in cells if year == 1950],
        "mortality": ["year,sex,age,mx"] + [f"{year},{sex},{age},0.02" for year, sex, age in cells],
        "migration": ["year,sex,age,net_migration"]
        + [f"{year},{sex},{age},2" for year, sex, age in cells],
        "fertility": ["year,age,asfr"]
        + [f"{year},{age},0.05" for year in years for age in range(10, min(55, open_age))],
        "srb": ["year,srb"] + [f"{year},1.05" for year in years],
    }
    folder.mkdir(exist_ok=True)
    for name, rows in lines.items():
        (folder / f"input_{name}.csv").write_text("\n".join(rows) + "\n")
    return folder


@pytest.fixture
def inputs(tmp_path):
    return write_inputs(tmp_path / "it's input")


def edit(folder, name, old, new):
    path = folder / f"input_{name}.csv"
    assert old in path.read_text()
    path.write_text(path.read_text().replace(old, new))


def run(folder, out="out"):
    return main(["project", str(folder), "--out", str(folder.parent / out)])


def result(folder, name):
    return pd.read_csv(folder.parent / "out" / f"{name}.csv")


def refusal(folder, capsys):
    assert run(folder) == 1
    assert not (folder.parent / "out").exists()
    return capsys.readouterr().err


@pytest.mark.parametrize("open_age", [40, 85, 130])
def test_three_years_of_rates_give_the_librarys_numbers_to_the_last_digit(tmp_path, open_age):
    folder = write_inputs(tmp_path / "in", open_age=open_age, rule="cd", timing="even")
    assert run(folder) == 0
    assert sorted(path.name for path in (tmp_path / "out").iterdir()) == RESULTS
    cells, asfr = np.ones((3, 2, open_age + 1)), np.zeros((3, 45))
    asfr[:, : open_age - 10] = 0.05
    expected = project(
        1000 * cells[0], 0.02 * cells, asfr, [1.05] * 3, 2 * cells, COALE_DEMENY, "even"
    )
    population, events = result(folder, "population"), result(folder, "events")
    assert population.iloc[-1].tolist()[:3] == [1953, "male", open_age]
    assert_array_equal(population.population, expected.population.ravel())
    assert_array_equal(result(folder, "births").births, expected.births.ravel())
    for name in ("deaths_cohort", "deaths", "exposure"):
        assert_array_equal(events[name], getattr(expected, name).ravel())
    at_birth = result(folder, "life_tables").query("age == 0")
    for sex in ("female", "male", "both"):
        e0 = result(folder, "indicators")[f"e0_{sex}"]
        assert_allclose(at_birth[at_birth.sex == sex].ex, e0, rtol=1e-12)


def test_order_case_spaces_byte_order_mark_and_gzip_change_nothing(inputs):
    assert run(inputs, "plain") == 0
    for path in list(inputs.iterdir()):
        header, *rows = path.read_text().upper().splitlines()
        lines = [" , ".join(line.split(",")[::-1]) for line in [header, *rows[::-1]]]
        path.with_suffix(".csv.gz").write_bytes(
            gzip.compress("\r\n".join(lines).encode("utf-8-sig"))
        )
        path.unlink()
    assert run(inputs, "untidy") == 0
    for name in RESULTS:
        plain, untidy = (inputs.parent / out / name for out in ("plain", "untidy"))
        assert plain.read_bytes() == untidy.read_bytes()


def test_an_open_age_label_after_25000_numeric_ages(tmp_path):
    folder = write_inputs(tmp_path / "in", last_year=2079)
    edit(folder, "migration", "2079,male,100,2", "2079,male,100+,7")
    assert run(folder) == 0
    applied = result(folder, "events").migration_applied
    assert len(applied) > 25_000 and applied.iloc[-1] == 7


def test_trimmed_emigration_is_reported(inputs, capsys):
    assert run(inputs) == 0
    assert capsys.readouterr().err == ""
    edit(inputs, "base_population", "1950,male,8,1000", "1950,male,8,3")
    edit(inputs, "mortality", "1950,male,8,0.02\n1950,male,9,0.02", "1950,male,8,0\n1950,male,9,0")
    edit(inputs, "migration", "1950,male,9,2", "1950,male,9,-10")
    assert run(inputs) == 0
    message = capsys.readouterr().err
    assert "trimmed 7 emigrants" in message and "year 1950, sex male, age 9" in message
    trimmed = result(inputs, "events").query("migration_trimmed != 0")
    assert trimmed[["age", "migration_applied", "migration_trimmed"]].values.tolist() == [
        [9, -3, 7]
    ]
    assert np.isfinite(result(inputs, "life_tables").drop(columns="sex")).all(axis=None)


def test_unused_years_and_doubtful_units_are_noted(inputs, capsys):
    edit(inputs, "srb", "1952,1.05", "1952,105\n1953,1.05")
    edit(inputs, "fertility", "1950,10,", "1950,9,0\n1950,10,")
    assert run(inputs) == 0
    notes = capsys.readouterr().err
    assert "input_srb.csv: rows for other years are not used (1)" in notes
    assert "row 4, column srb: '105' is implausibly high" in notes


@pytest.mark.parametrize(
    ("name", "old", "new", "message"),
    [
        ("mortality", "1951,male,7,0.02\n", "", "missing for year 1951, sex male, age 7"),
        ("fertility", "1952,54,0.05\n", "", "missing for year 1952, age 54"),
        ("base_population", "1950,", "1949,", "missing for year 1950, sex female, age 0, and"),
        ("srb", "1951,", "1950,", "row 3: a duplicate of row 2 (year 1950)"),
        ("srb", "1951,1.05", "1951,high", "row 3, column srb: 'high' is not a number"),
        ("srb", "1951,1.05", "1951,inf", "row 3, column srb: 'inf' is not a number"),
        ("srb", "1951,1.05", "1951,", "row 3, column srb: an empty cell is not a number"),
        ("srb", "1951,", "1951.5,", "row 3, column year"),
        ("srb", "year,srb", "year,ratio", "no column named srb"),
        ("srb", "year,srb", "<!DOCTYPE html><html>", "HTML"),
        ("base_population", "female,1,1000", "female,1,-5", "row 3, column population: '-5' is"),
        ("mortality", "1950,female,0,0.02", "1950,female,0,-0.02", "'-0.02' is negative"),
        ("mortality", "1950,female,100,0.02", "1950,female,100,0", "positive at the open age"),
        ("migration", "1950,female,1,", "1950,both,1,", "row 3, column sex: 'both' is not female"),
        ("migration", "1950,female,1,", "1950,female,1-4,", "not a single year of age"),
        ("migration", "1950,female,1,", "1950,female,101,", "open_age, 100"),
        ("migration", "1950,female,85,", "1950,female,85+,", "open_age, 100"),
        ("fertility", "1950,10,", "1950,60,0.1\n1950,10,", "row 2, column asfr: '0.1' must be 0"),
        ("settings", "1950,1952", "1950,1949", "before first_year"),
        ("settings", ",100,", ",0,", "column open_age"),
        ("settings", ",ak,", ",un,", "'un' is not ak or cd"),
        ("settings", ",end", ",start", "'start' is not end or even"),
        ("settings", ",end", ",end\n1950,1951,100,ak,end", "one row only"),
    ],
)
def test_bad_input_is_named_and_nothing_is_written(inputs, capsys, name, old, new, message):
    edit(inputs, name, old, new)
    error = refusal(inputs, capsys)
    assert f"input_{name}.csv" in error and message in error


def test_a_missing_or_doubled_file_is_named(inputs, capsys):
    assert "no such folder" in refusal(inputs.with_name("absent"), capsys)
    (inputs / "input_migration.csv").unlink()
    assert "input_migration.csv: no such file" in refusal(inputs, capsys)
    (inputs / "input_srb.csv.gz").touch()
    assert "keep one" in refusal(inputs, capsys)


def test_a_blocked_result_leaves_no_others(inputs, capsys):
    (inputs.parent / "out/events.csv").mkdir(parents=True)
    assert run(inputs) == 1
    assert "events.csv: is a folder" in capsys.readouterr().err
    assert [path.name for path in (inputs.parent / "out").iterdir()] == ["events.csv"]


@needs_shared
def test_the_files_have_the_reference_layout(tmp_path):
    case = "deterministic/ccmpp_1x1/canada_even"
    assert main(["project", str(SHARED / "reference" / case), "--out", str(tmp_path)]) == 0
    for name in ("population.csv.gz", "births.csv", "events.csv.gz"):
        expected = reference(f"{case}/expected_{name}")
        found = pd.read_csv(tmp_path / name.removesuffix(".gz"))[expected.columns]
        keys = expected.columns.intersection(["year", "sex", "age"])
        assert found[keys].equals(expected[keys])
        values, below = expected.columns.difference(keys), expected.age < 129
        assert count_error(found.loc[below, values], expected.loc[below, values]) < 1e-9
