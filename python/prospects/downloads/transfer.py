"""Download one file, trying again after faults that may pass."""

from dataclasses import dataclass
from pathlib import Path
from time import sleep
from typing import Protocol
from urllib.parse import urlsplit

import requests

from prospects import __version__
from prospects.downloads.cache import replacing
from prospects.downloads.integrity import flaw, is_web_page
from prospects.errors import InputError

_HEADERS = {"User-Agent": f"prospects/{__version__}", "Accept-Encoding": "identity"}
_PASSING_STATUSES = {408, 425, 429, *range(500, 600)}
_FIRST_PAUSE_SECONDS = 1
_LONGEST_PAUSE_SECONDS = 60
_BLOCK_BYTES = 1 << 18


@dataclass(frozen=True)
class Patience:
    """How often to try again, and how many seconds a server may stay silent."""

    retries: int = 4
    timeout: float = 60

    def __post_init__(self) -> None:
        if self.retries < 0:
            raise InputError(f"--retries cannot be negative: {self.retries}")
        if not 0 < self.timeout <= 86_400:
            raise InputError(f"--timeout must be above 0 seconds and within a day: {self.timeout}")


class Progress(Protocol):
    """Hears how a fetch is going."""

    def started(self, number: int, count: int, name: str) -> None:
        """The turn of a file has come."""

    def received(self, size: int, expected: int | None) -> None:
        """So many bytes of it have arrived."""

    def retrying(self, cause: str, pause: float) -> None:
        """An attempt failed, and another follows after `pause` seconds."""

    def finished(self, size: int, *, was_cached: bool) -> None:
        """The file is in the cache."""


class _PassingFaultError(Exception):
    def __init__(self, cause: str, pause: int = 0) -> None:
        super().__init__(cause)
        self.pause = pause


def download(address: str, path: Path, patience: Patience, progress: Progress) -> None:
    """Save the file at `address` as `path`, whole or not at all."""
    for attempt in range(patience.retries + 1):
        try:
            return _attempt(address, path, patience.timeout, progress)
        except _PassingFaultError as fault:
            if attempt == patience.retries:
                tries = f"; tried {attempt + 1} times" if attempt else ""
                raise InputError(f"{_shown(address)}: {fault}{tries}") from fault
            pause = max(fault.pause, _FIRST_PAUSE_SECONDS * 2**attempt)
            pause = min(pause, _LONGEST_PAUSE_SECONDS)
            progress.retrying(str(fault), pause)
            sleep(pause)


def _attempt(address: str, path: Path, timeout: float, progress: Progress) -> None:
    try:
        with requests.get(address, headers=_HEADERS, timeout=timeout, stream=True) as reply:
            _check_status(reply, address)
            with replacing(path) as draft:
                is_length_known = _save(reply, draft, progress)
                if is_web_page(draft):
                    raise InputError(
                        f"{_shown(address)}: the reply is a web page, not data. "
                        "The file may have moved, or a proxy may want a sign-in"
                    )
                if cause := flaw(draft, path.name, is_length_known=is_length_known):
                    raise _PassingFaultError(cause)
    except requests.exceptions.SSLError as error:
        cause = f"no secure connection ({_root_cause(error)})"
        raise InputError(f"{_shown(address)}: {cause}") from error
    except (requests.ConnectionError, requests.Timeout) as error:
        root = _root_cause(error)
        if isinstance(root, TimeoutError):
            raise _PassingFaultError(f"no answer for {timeout:g} seconds") from error
        raise _PassingFaultError(f"the connection failed ({root})") from error
    except (
        requests.exceptions.ChunkedEncodingError,
        requests.exceptions.ContentDecodingError,
    ) as error:
        raise _PassingFaultError("the reply is cut short") from error
    except requests.RequestException as error:
        raise InputError(f"{_shown(address)}: {error}") from error


def _check_status(reply: requests.Response, address: str) -> None:
    cause = f"the server answers {reply.status_code} {reply.reason}"
    if reply.status_code in _PASSING_STATUSES:
        asked = reply.headers.get("Retry-After", "")
        raise _PassingFaultError(cause, int(asked) if asked.isdecimal() else 0)
    if reply.status_code != requests.codes.ok:
        raise InputError(f"{_shown(address)}: {cause}")


def _save(reply: requests.Response, draft: Path, progress: Progress) -> bool:
    """Write the body, and say whether the server told where it ends, which urllib3 enforces."""
    length = reply.headers.get("Content-Length", "")
    expected = int(length) if length.isdecimal() else None
    with draft.open("wb") as file:
        for block in reply.iter_content(_BLOCK_BYTES):
            file.write(block)
            progress.received(file.tell(), expected)
    return expected is not None or "chunked" in reply.headers.get("Transfer-Encoding", "")


def _root_cause(error: BaseException) -> BaseException:
    while earlier := error.__cause__ or error.__context__:
        error = earlier
    return error


def _shown(address: str) -> str:
    """The address without any user name and password."""
    parts = urlsplit(address)
    return parts._replace(netloc=parts.netloc.rpartition("@")[2]).geturl()
