"""Download a pinned file: with progress, retries that resume, and a checksum."""

import shutil
import time
from pathlib import Path
from typing import Any

import pooch
import requests
from tqdm import tqdm

from gaitdrift.errors import InputError

ATTEMPTS = 6  # in a row without a new byte
FIRST_WAIT_S = 0.5
_TIMEOUT_S = (15, 60)
_CHUNK_BYTES = 1 << 16


def _append_rest(url: str, target: Path, name: str) -> None:
    """Ask for what is still missing. A signed redirect expires, so each request starts at the pinned address."""
    have = target.stat().st_size
    headers = {"Accept-Encoding": "identity"} | ({"Range": f"bytes={have}-"} if have else {})
    with requests.get(url, headers=headers, stream=True, timeout=_TIMEOUT_S) as response:
        if response.status_code == requests.codes.range_not_satisfiable:
            return  # the connection dropped after the last byte
        # Such as an empty 202, from a server that is still preparing the file or that holds programs off.
        if response.status_code not in (requests.codes.ok, requests.codes.partial_content):
            raise requests.HTTPError(response=response)
        start = have if response.status_code == requests.codes.partial_content else 0
        total = start + int(response.headers.get("Content-Length", 0))
        bar = tqdm(desc=name, total=total or None, initial=start, unit="B", unit_scale=True, leave=False, disable=None)
        with bar, target.open("ab" if start else "wb") as file:
            for chunk in response.iter_content(_CHUNK_BYTES):
                bar.update(file.write(chunk))


def _download(url: str, target: Path, name: str) -> None:
    target.write_bytes(b"")
    failures = most_bytes = 0
    while True:
        try:
            return _append_rest(url, target, name)
        except requests.RequestException as error:
            size = target.stat().st_size
            failures, most_bytes = (1, size) if size > most_bytes else (failures + 1, most_bytes)
            gone = error.response is not None and error.response.status_code in (404, 410)
            if gone or failures == ATTEMPTS:
                raise
            time.sleep(FIRST_WAIT_S * 2 ** (failures - 1))


def _cause(error: Exception) -> str:
    if isinstance(error, requests.HTTPError) and error.response is not None:
        answer = f"the server answered {error.response.status_code} {error.response.reason}"
        return f"{answer} and sent no file. It may be busy, or serve only browsers" if error.response.ok else answer
    if isinstance(error, requests.exceptions.SSLError):
        return "the server's certificate was not accepted"
    if isinstance(error, requests.ConnectionError | requests.Timeout):
        return "the server could not be reached. Check the network"
    if isinstance(error, requests.RequestException):
        return "the connection kept breaking"
    return "what arrived has the wrong checksum"


def fetch(url: str, checksum: str, target: Path, *, by_hand: Path) -> None:
    """Download to `target`. After a failure the user may save the file as `by_hand`, which is then used instead."""

    def downloader(address: str, file: str, _pooch: Any) -> None:
        if by_hand.is_file():
            shutil.copyfile(by_hand, file)
        else:
            _download(address, Path(file), by_hand.name)

    pooch.get_logger().setLevel("WARNING")
    try:
        pooch.retrieve(url, checksum, fname=target.name, path=target.parent, downloader=downloader)
    except (requests.RequestException, ValueError) as error:
        if by_hand.is_file():
            raise InputError(f"{by_hand}: wrong checksum; {checksum} was expected. Fetch {url} again.") from None
        by_hand.parent.mkdir(exist_ok=True)
        raise InputError(
            f"Could not download {by_hand.name}: {_cause(error)}. Run the command again, or fetch {url} by hand, "
            f"save it as {by_hand} and run the command again."
        ) from None
