import hashlib

import duckdb
import pytest

from prospects.cli import main

FILES = {
    "codes.csv": "country_code,name,iso2,iso3\n404,Kenya,KE,KEN\n",
    "members.csv": "region_code,region_name,country_code\n900,World,404\n",
    "spread.csv": "curve,e0,sd\nstandard,50,0.7\n",
    "tfr.txt": "country_code\t1950\t1951\n404\t7.5\t7.6\n",
}
TABLES = ("loads", "series", "observations", "standards", "locations", "location_members")


@pytest.fixture
def folder(tmp_path):
    folder = tmp_path / "an analyst's files"
    folder.mkdir()
    for name, text in FILES.items():
        (folder / name).write_text(text)
    return folder


@pytest.fixture
def run(tmp_path, folder, capsys, monkeypatch):
    """Run a command on a workspace that holds the four files, and give what it prints."""
    monkeypatch.setenv("PROSPECTS_WORKSPACE", str(tmp_path / "workspace"))
    monkeypatch.chdir(folder)

    def run(*arguments, status=0):
        assert main(arguments) == status
        return "".join(capsys.readouterr())

    run("import", ".")
    return run


@pytest.fixture
def column(tmp_path):
    def values(table, name="load_id"):
        with duckdb.connect(tmp_path / "workspace/store.duckdb", read_only=True) as store:
            return sorted(row[0] for row in store.table(table).select(name).fetchall())

    return values


def test_loads_are_listed_and_shown(run, folder):
    lines = run("loads").splitlines()
    assert [line.split()[0] for line in lines] == ["load", "1", "2", "3", "4"]
    assert lines[4].endswith(f"{folder / 'tfr.txt'} (1 series, 2 observations)")
    shown = run("loads", "show", "tfr.txt", "--series")
    assert hashlib.sha256(FILES["tfr.txt"].encode()).hexdigest() in shown
    assert "location 404, tfr, 1950 to 1951, 2 observations" in shown


def test_withdrawing_a_folder_empties_every_table(run, column):
    assert all(column(table, "*") for table in TABLES)
    run("loads", "withdraw", ".")
    assert not any(column(table, "*") for table in TABLES)


def test_other_loads_stay_and_the_file_need_not_exist(run, column, folder):
    (folder / "spread.csv").unlink()
    run("loads", "withdraw", "1", "spread.csv")
    assert column("loads") == [2, 4]
    assert column("observations", "value") == [7.5, 7.6]


def test_a_file_imported_again_gets_a_new_load_id_and_its_old_series_id(run, column):
    ids = column("series", "series_id")
    run("loads", "withdraw", "4")
    run("loads", "withdraw", "3")
    run("import", "tfr.txt")
    assert column("loads") == [1, 2, 5]
    assert column("series", "series_id") == ids


@pytest.mark.parametrize("name", ["9", "tfr", "", "' or true --"])
def test_one_unknown_name_withdraws_nothing(run, column, name):
    assert "no load has the id or path" in run("loads", "withdraw", "1", name, status=1)
    assert column("loads") == [1, 2, 3, 4]


def test_a_missing_workspace_is_not_created(run, tmp_path):
    absent = tmp_path / "absent"
    assert "Nothing is imported" in run("loads", "--workspace", str(absent))
    assert "no store" in run("loads", "--workspace", str(absent), "withdraw", "1", status=1)
    assert not absent.exists()
