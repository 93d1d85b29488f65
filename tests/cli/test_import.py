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
