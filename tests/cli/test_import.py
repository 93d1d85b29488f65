import duckdb
import pytest

from prospects.cli import main


@pytest.fixture
def table(tmp_path):
    path = tmp_path / "Kenya's table.txt"
    path.write_text("country_code\t2030\n404\t70\n")
    return str(path)


def test_options_reach_the_store_and_the_report(tmp_path, table, capsys):
    folder = tmp_path / "new workspace"
    options = ["--indicator", "e0", "--sex", "male", "--variant", "high", "--edition", "2024"]
    assert main(["import", table, "--workspace", str(folder), *options]) == 0
    output = capsys.readouterr().out
    assert "1 series, 1 observations" in output
    assert "WPP 2024 (from --edition): e0, male, high; years" in output
    with duckdb.connect(folder / "store.duckdb", read_only=True) as connection:
        rows = connection.execute("select edition, variant, sex, value from series, observations")
        assert rows.fetchall() == [(2024, "high", "male", 70)]


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ([], "Nothing was imported"),
        (["--indicator", "joy"], "--indicator 'joy' is not one of"),
        (["--edition", "22"], "--edition must be a year"),
    ],
)
def test_a_failure_is_explained_with_status_1(tmp_path, table, capsys, options, message):
    assert main(["import", table, "--workspace", str(tmp_path / "workspace"), *options]) == 1
    assert message in capsys.readouterr().err


def test_a_dry_run_previews_and_creates_nothing(tmp_path, table, capsys, monkeypatch):
    monkeypatch.chdir(tmp_path)
    before = set(tmp_path.iterdir())
    options = ["--indicator", "e0", "--sex", "male", "--workspace", "new", "--dry-run"]
    assert main(["import", table, *options]) == 0
    output = capsys.readouterr().out
    for line in ("would read", "locations: 404", "indicators: e0", "dates: 2030\n"):
        assert line in output
    assert set(tmp_path.iterdir()) == before


def test_a_dry_run_knows_the_store_and_leaves_it_alone(tmp_path, table, capsys):
    command = ["import", table, "--workspace", str(tmp_path / "w"), "--indicator", "e0"]
    command += ["--sex", "female"]
    assert main(command) == 0
    before = (tmp_path / "w/store.duckdb").read_bytes()
    assert main([*command, "--dry-run"]) == 0
    assert "already imported as load 1" in capsys.readouterr().out
    assert main([*command, "--dry-run", "--sex", "male"]) == 0
    assert "Observations to add: 1." in capsys.readouterr().out
    assert main([*command, "--dry-run", "--indicator", "tfr", "--sex", "both"]) == 1
    assert "tfr cannot be above 20" in capsys.readouterr().err
    assert (tmp_path / "w/store.duckdb").read_bytes() == before


def test_columns_are_named_by_option_and_a_mapping_can_skip_a_file(tmp_path, capsys):
    folder = tmp_path / "files"
    folder.mkdir()
    (folder / "census.csv").write_text("Band;Heads\n0-14;1,5\n15+;2,5\n")
    (folder / "legend.csv").write_text("not a table")
    (tmp_path / "map.yml").write_text("files:\n  - match: legend.csv\n    skip: only a legend\n")
    options = (
        "--location Kenya --date 01/07/2019 --date-order dmy --indicator population --decimal , "
        "--unit thousands --process Census --source KNBS --column age=Band --column value=Heads"
    )
    paths = [folder, "--mapping", tmp_path / "map.yml", "--workspace", tmp_path / "w"]
    assert main(["import", *map(str, paths), *options.split()]) == 0
    assert "legend.csv: only a legend" in capsys.readouterr().out
    with duckdb.connect(tmp_path / "w/store.duckdb", read_only=True) as store:
        rows = store.sql(
            "select location_id, process, source, round(time_start, 1), sum(value) "
            "from series, observations group by all"
        )
        assert rows.fetchall() == [(404, "Census", "KNBS", 2019.5, 4000)]
