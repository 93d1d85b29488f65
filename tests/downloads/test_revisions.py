"""`prospects fetch` from end to end, on small files in the publishers' layouts."""

import gzip
import io
import zipfile

import duckdb
import pytest

from prospects.cli import main
from prospects.downloads.cache import Cache
from prospects.downloads.catalogue import REVISIONS
from prospects.store.loads import list_loads
from shared_files import SHARED, needs_shared

HEADER = (
    "SortOrder,LocID,Notes,ISO3_code,ISO2_code,SDMX_code,LocTypeID,LocTypeName,ParentID,"
    "Location,VarID,Variant,Time"
)
KENYA = "1,404,,KEN,KE,404,4,Country/Area,910,Kenya,2,Medium"
AGES = "AgeGrp,AgeGrpStart,AgeGrpSpan"


def bulk_csv(name):
    year = 2030 if "-2100" in name else 2000
    if "Indicators" in name:
        columns, cells = "TFR,SRB", "5.1,102"
    elif "Population" in name:
        columns, cells = f"MidPeriod,{AGES},PopMale,PopFemale,PopTotal", f"{year},0,0,1,2,3,5"
    elif "Fertility" in name:
        columns, cells = f"MidPeriod,{AGES},ASFR,PASFR,Births", f"{year}.5,20,20,1,250,5,80"
    else:
        sex = "2,Female" if "Female" in name else "1,Male"
        columns, cells = f"MidPeriod,SexID,Sex,{AGES},mx,ex", f"{year}.5,{sex},0,0,1,0.04,60"
    return f"\ufeff{HEADER},{columns}\r\n{KENYA},{year},{cells}\r\n".encode()


def bulk_files(revision):
    for remote in REVISIONS[revision].files:
        if remote.name.endswith(".gz"):
            yield remote.name, gzip.compress(bulk_csv(remote.name))
        else:
            archive = io.BytesIO()
            with zipfile.ZipFile(archive, "w") as files:
                files.writestr(remote.name.replace(".zip", ".csv"), bulk_csv(remote.name))
            yield remote.name, archive.getvalue()


@pytest.fixture
def last_file(publisher):
    """Publish WPP 2024, and give the name of the file that is fetched last."""
    publisher.files |= bulk_files("wpp2024")
    return REVISIONS["wpp2024"].files[-1].name


@pytest.mark.parametrize("edition", [2022, 2024])
def test_a_revision_brings_population_mortality_and_fertility(fetch, publisher, workspace, edition):
    publisher.files |= bulk_files(f"wpp{edition}")
    assert fetch(f"wpp{edition}") == 0
    with duckdb.connect(workspace.store, read_only=True) as store:
        rows = store.sql(
            "select edition, indicator, sex, time_start, value "
            "from series join observations using (series_key)"
        ).fetchall()
    assert set(rows) >= {
        (edition, "population", "female", 2000, 3000),
        (edition, "population", "male", 2030, 2000),
        (edition, "mx", "female", 2030, 0.04),
        (edition, "mx", "male", 2000, 0.04),
        (edition, "asfr", "both", 2000, 0.25),
        (edition, "tfr", "both", 2000, 5.1),
    }


@needs_shared
def test_the_files_of_2019_are_those_of_its_package():
    published = {path.name for path in (SHARED / "data/wpp2019").iterdir()}
    assert {remote.name for remote in REVISIONS["wpp2019"].files} == published


def test_a_second_fetch_asks_for_nothing_and_changes_nothing(
    fetch, publisher, workspace, last_file, capsys
):
    assert fetch("wpp2024") == 0
    before = workspace.store.read_bytes()
    publisher.requests.clear()
    assert fetch("wpp2024") == 0
    assert publisher.requests == []
    assert workspace.store.read_bytes() == before
    assert f"8/8 {last_file}: 0.2 kB, in the cache" in capsys.readouterr().err


def test_a_failed_fetch_imports_nothing_and_the_next_takes_up_from_there(
    fetch, publisher, workspace, last_file, capsys
):
    publisher.faults[last_file] += ["truncated", "truncated"]
    assert fetch("wpp2024", "--retries", "1") == 1
    assert "cut short; trying again in 1 s" in capsys.readouterr().err
    assert list_loads(workspace) == []
    publisher.requests.clear()
    assert fetch("wpp2024") == 0
    assert [path.rpartition("/")[2] for path in publisher.requests] == [last_file]
    assert len(list_loads(workspace)) == 8


def test_refresh_replaces_a_cached_file_that_cannot_be_read(
    fetch, publisher, workspace, last_file, capsys
):
    good = publisher.files[last_file]
    publisher.files[last_file] = gzip.compress(b"no,such\nlayout,here\n")
    assert fetch("wpp2024") == 1
    assert "--refresh" in capsys.readouterr().err
    assert list_loads(workspace) == []
    publisher.files[last_file] = good
    assert fetch("wpp2024") == 1
    assert fetch("wpp2024", "--refresh") == 0


def test_the_environment_names_the_mirror_and_an_option_the_cache(
    publisher, workspace, last_file, monkeypatch, tmp_path
):
    monkeypatch.setenv("PROSPECTS_BASE_URL", f"{publisher.url}/mirror/")
    cache = tmp_path / "elsewhere"
    arguments = ["fetch", "wpp2024", "--workspace", str(workspace.folder), "--cache", str(cache)]
    assert main(arguments) == 0
    assert publisher.requests[-1] == (
        f"/mirror/wpp/assets/Excel%20Files/1_Indicator%20(Standard)/CSV_FILES/{last_file}"
    )
    assert len(list(cache.rglob("*.gz"))) == 8
    assert not Cache.locate().folder.exists()


def test_two_mirrors_share_no_cached_file(fetch, publisher, last_file):
    assert fetch("wpp2024") == 0
    assert fetch("wpp2024", "--base-url", f"{publisher.url}/other") == 0
    assert len(publisher.requests) == 16


def test_a_list_of_addresses_fetches_nothing(fetch, publisher, workspace, capsys):
    assert fetch("wpp2022", "--list") == 0
    assert capsys.readouterr().out.splitlines()[0] == (
        f"{publisher.url}/wpp/Download/Files/1_Indicators%20(Standard)/CSV_FILES/"
        "WPP2022_Demographic_Indicators_Medium.zip"
    )
    assert publisher.requests == []
    assert not workspace.folder.exists()


@pytest.mark.parametrize(
    ("option", "message"),
    [
        ("--base-url=", "base address must be like"),
        ("--base-url=127.0.0.1", "base address must be like"),
        ("--base-url=http://127.0.0.1:port", "base address must be like"),
        ("--retries=-1", "--retries cannot be negative"),
        ("--timeout=0", "--timeout must be above 0"),
    ],
)
def test_a_bad_option_is_refused(fetch, capsys, option, message):
    assert fetch("wpp2019", option) == 1
    assert message in capsys.readouterr().err
