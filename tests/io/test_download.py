"""Downloads, against a loopback server that misbehaves as the real ones can."""

import hashlib
import socket

import pytest

from figshare import Figshare
from gaitdrift.errors import InputError
from gaitdrift.io import download

CONTENT = bytes(range(256)) * 4000
CHECKSUM = f"md5:{hashlib.md5(CONTENT).hexdigest()}"


@pytest.fixture
def server():
    with Figshare({"data.zip": CONTENT}) as running:
        yield running


@pytest.fixture
def fetch(tmp_path, monkeypatch):
    monkeypatch.setattr(download, "FIRST_WAIT_S", 0)

    def fetched(url):
        download.fetch(url, CHECKSUM, tmp_path / "download" / "data.zip", by_hand=tmp_path / "by_hand" / "data.zip")
        return (tmp_path / "download" / "data.zip").read_bytes()

    return fetched


def test_follows_the_redirect(server, fetch):
    assert fetch(server.url("data.zip")) == CONTENT


def test_an_expired_redirect_is_asked_for_again(server, fetch):
    server.faults = ["expired", "expired"]
    assert fetch(server.url("data.zip")) == CONTENT
    assert server.redirects == 3


def test_a_dropped_connection_resumes_for_as_long_as_it_gains(server, fetch):
    server.faults = ["drop"] * (download.ATTEMPTS + 2)
    assert fetch(server.url("data.zip")) == CONTENT
    assert server.starts == sorted(set(server.starts))
    assert len(server.starts) == download.ATTEMPTS + 3


def test_a_server_that_cannot_resume_sends_it_all_again(server, fetch):
    server.faults, server.resumes = ["drop"], False
    assert fetch(server.url("data.zip")) == CONTENT


def assert_fails(fetch, url, cause, tmp_path):
    with pytest.raises(InputError, match=cause) as failure:
        fetch(url)
    assert url in str(failure.value)
    assert str(tmp_path / "by_hand" / "data.zip") in str(failure.value)
    assert not list((tmp_path / "download").iterdir())


def test_a_wrong_checksum_is_refused(server, fetch, tmp_path):
    server.files["data.zip"] = b"<html>Please log in</html>"
    assert_fails(fetch, server.url("data.zip"), "wrong checksum", tmp_path)


def test_a_missing_file_is_named(server, fetch, tmp_path):
    assert_fails(fetch, server.url("gone.zip"), "404", tmp_path)


def test_retries_end(server, fetch, tmp_path):
    server.faults = ["expired"] * 100
    assert_fails(fetch, server.url("data.zip"), "403", tmp_path)
    assert server.redirects == download.ATTEMPTS


def test_an_empty_202_is_retried_and_loses_nothing(server, fetch):
    server.faults = ["accepted", "drop", "accepted"]
    assert fetch(server.url("data.zip")) == CONTENT
    assert len(server.starts) == 2
    assert server.starts[1] > 0


def test_an_empty_202_that_stays_is_named(server, fetch, tmp_path):
    server.faults = ["accepted"] * 100
    assert_fails(fetch, server.url("data.zip"), "202 Accepted and sent no file", tmp_path)
    assert server.redirects == download.ATTEMPTS


def test_without_a_network_a_file_fetched_by_hand_is_checked_and_used(fetch, tmp_path):
    with socket.socket() as deaf:  # bound by us and not listening, so it refuses
        deaf.bind(("127.0.0.1", 0))
        url = f"http://127.0.0.1:{deaf.getsockname()[1]}/data.zip"
        assert_fails(fetch, url, "could not be reached", tmp_path)
        (tmp_path / "by_hand" / "data.zip").write_bytes(CONTENT[:-1])
        assert_fails(fetch, url, "wrong checksum", tmp_path)
        (tmp_path / "by_hand" / "data.zip").write_bytes(CONTENT)
        assert fetch(url) == CONTENT
