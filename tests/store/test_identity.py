"""Which options make another load of the same file."""

import pytest

from prospects.readers.options import ImportOptions
from prospects.store.importing import import_paths

KENYA = {"location": "Kenya", "date": "2019", "indicator": "population", "unit": "persons"}


@pytest.fixture
def census(tmp_path):
    path = tmp_path / "census.csv"
    path.write_text("age,sex,value\n0-14,female,9000\n15+,female,15000\n")
    return path


@pytest.fixture
def load(workspace, census):
    return lambda **options: import_paths(workspace, [census], ImportOptions(**KENYA | options))


def test_another_location_is_another_load(load, query):
    load()
    assert "loads withdraw 1" in str(load(location="Uganda"))
    assert query("select load_id, location_id from series order by 1") == [(1, 404), (2, 800)]


@pytest.mark.parametrize("options", [{}, {"location": "KEN"}, {"encoding": "utf-8"}])
def test_options_that_give_the_same_records_change_nothing(load, workspace, options):
    load()
    before = workspace.store.read_bytes()
    assert load(**options).skipped[0].reason == "already imported as load 1"
    assert workspace.store.read_bytes() == before


def test_every_reading_of_a_file_gets_series_ids_of_its_own(load, query):
    for year in ("2009", "2019", "2029"):
        load(date=year)
    assert query("select count(*), count(distinct series_id) from series") == [(3, 3)]


def test_a_mapping_counts_by_what_it_does(load, query, tmp_path):
    mapping = tmp_path / "mapping.yml"
    mapping.write_text("columns: {age: age}\n")
    assert len(load(mapping=mapping).loaded) == 1
    mapping.write_text("# A comment.\ncolumns: {age: age}\n")
    assert len(load(mapping=mapping).loaded) == 0
    mapping.write_text("columns: {age: age}\nlabels: {sex: {female: male}}\n")
    assert len(load(mapping=mapping).loaded) == 1
    assert query("select count(distinct sex) from observations") == [(2,)]
