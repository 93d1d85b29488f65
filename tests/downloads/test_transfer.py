import gzip
import io
import lzma
import zipfile
from unittest.mock import Mock

import pytest

from prospects.downloads.transfer import Patience, Progress, download
from prospects.errors import InputError

TEXT = b"country_code\t1950-1955\n404\t7.4810000000\n"


def zipped(content):
    archive = io.BytesIO()
    with zipfile.ZipFile(archive, "w") as files:
        files.writestr("tfr.csv", content)
    return archive.getvalue()


FILES = {
    "tfr.txt": TEXT,
    "tfr.csv.gz": gzip.compress(TEXT),
    "tfr.zip": zipped(TEXT),
    "tfr.rda": lzma.compress(TEXT),
}


@pytest.fixture
def folder(tmp_path):
    (tmp_path / "files").mkdir()
    return tmp_path / "files"


@pytest.fixture
def get(publisher, folder):
    publisher.files |= FILES

    def get(name, *faults, progress=None, **patience):
        publisher.faults[name] += faults
        address = f"{publisher.url}/{name}"
        download(address, folder / name, Patience(**patience), progress or Mock(Progress))
        return (folder / name).read_bytes()

    return get


@pytest.mark.parametrize("name", FILES)
@pytest.mark.parametrize(
    "fault", [503, "truncated", "truncated without length", "empty", "hang up"]
)
def test_a_passing_fault_costs_one_more_request(get, publisher, folder, name, fault):
    assert get(name, fault) == FILES[name]
    assert len(publisher.requests) == 2
    assert list(folder.iterdir()) == [folder / name]


def test_pauses_double_unless_the_server_asks_for_longer(get, pauses):
    get("tfr.txt", 500, "busy", 502, 504)
    assert pauses == [1, 7, 4, 8]


@pytest.mark.parametrize(
    ("faults", "message"),
    [
        ([500, 503], "answers 503 Service Unavailable; tried 2 times"),
        (["truncated"] * 2, "cut short; tried 2 times"),
        ([404], "answers 404 Not Found$"),
        (["page"], "a web page, not data"),
    ],
)
def test_a_failure_names_the_address_and_leaves_no_file(get, publisher, folder, faults, message):
    with pytest.raises(InputError, match=f"{publisher.url}/tfr.txt: .*{message}"):
        get("tfr.txt", *faults, retries=1)
    assert len(publisher.requests) == len(faults)
    assert list(folder.iterdir()) == []


def test_a_silent_server_is_given_up(get):
    with pytest.raises(InputError, match=r"no answer for 0\.05 seconds"):
        get("tfr.txt", "silent", retries=0, timeout=0.05)


def test_text_in_place_of_an_archive_is_refused(get, publisher):
    publisher.files["tfr.zip"] = b"Down for maintenance\n"
    with pytest.raises(InputError, match=r"not a \.zip file: it starts b'Down"):
        get("tfr.zip")


def test_an_interruption_keeps_the_earlier_copy(get, publisher, folder):
    get("tfr.txt")
    publisher.files["tfr.txt"] = TEXT * 2
    progress = Mock(Progress, **{"received.side_effect": KeyboardInterrupt})
    with pytest.raises(KeyboardInterrupt):
        get("tfr.txt", progress=progress)
    progress.received.assert_called_once_with(2 * len(TEXT), 2 * len(TEXT))
    assert [path.read_bytes() for path in folder.iterdir()] == [TEXT]
