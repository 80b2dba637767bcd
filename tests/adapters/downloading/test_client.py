"""The cache and each fault, against a server on loopback."""

import gzip
import json
import logging
import sqlite3
import sys
import traceback
from contextlib import closing
from datetime import datetime, timedelta

import pytest

import epicorrect
from epicorrect import DataError, DataWarning
from epicorrect.adapters.downloading import cache, transfer
from tests.helpers import counts, no_warnings
from tests.server import answer

GOOD = counts(days=30, location="DNK").to_csv(index=False)
NEWER = counts(days=31, location="DNK").to_csv(index=False)
PAGE = "<!DOCTYPE html><html><body><h1>Down for maintenance</h1></body></html>"
OUTAGES = {
    "an error page with status 200": answer(PAGE),
    "an error in JSON": answer('{"error": "quota"}'),
    "an empty body": answer(),
    "only the header": answer(GOOD.partition("\n")[0] + "\n"),
    "a body shorter than its length": answer(NEWER[:400], length=len(NEWER)),
    "a body without a length, cut in a row": answer(NEWER[:400], length=None),
    "a body without a length, cut at a row's end": answer(NEWER[: NEWER.index("2021-03-20")], length=None),
    "a file that was cut in its last number": answer(GOOD[:-3]),
    "chunks that stop": answer(f"190\r\n{NEWER[:400]}\r\n", length=None, Transfer_Encoding="chunked"),
    "a cut gzip file": answer(gzip.compress(NEWER.encode())[:-20]),
    "a cut gzip encoding": answer(gzip.compress(NEWER.encode())[:-40], length=None, Content_Encoding="gzip"),
    "500": answer(status=500),
    "429": answer(status=429),
    "206": answer(NEWER[:400], 206),
    "silence": answer(NEWER, delay=0.6),
    "a closed connection": lambda handler: None,
    "endless redirects": answer(status=302, Location="/owid"),
}


@pytest.fixture
def waits(monkeypatch):
    """The waits between retries, which are noted and skipped."""
    noted = []
    monkeypatch.setenv("EPICORRECT_RETRIES", "3")
    monkeypatch.setattr(transfer, "sleep", noted.append)
    return noted


@pytest.fixture
def cached_days_ago(server, monkeypatch):
    class Earlier(datetime):
        @classmethod
        def now(cls, tz=None):
            return datetime.now(tz) - timedelta(days=3, hours=1)

    server.serve("/owid", GOOD)
    with monkeypatch.context() as patch:
        patch.setattr(cache, "datetime", Earlier)
        epicorrect.fetch("owid")


def test_a_fresh_copy_is_used_without_asking(server):
    server.serve("/owid", GOOD, NEWER)
    with no_warnings():
        assert [len(epicorrect.fetch("owid")) for _ in range(2)] == [30, 30]
        assert len(epicorrect.fetch("OWID", refresh=True)) == 31
    assert server.statuses == [200, 200]


def test_an_expired_copy_is_revalidated_and_then_fresh(server, cached_days_ago):
    assert [len(epicorrect.fetch("owid")) for _ in range(2)] == [30, 30]
    assert server.statuses == [200, 304]


def test_last_modified_serves_as_a_validator(server):
    when = "Mon, 01 Mar 2021 00:00:00 GMT"
    server.serve("/owid", answer(GOOD, Last_Modified=when), answer(status=304))
    assert [len(epicorrect.fetch("owid", refresh=True)) for _ in range(2)] == [30, 30]
    assert server.requests[1][1]["If-Modified-Since"] == when


def test_offline_never_asks_and_gives_the_age(server, cached_days_ago):
    with pytest.warns(DataWarning, match="3 days old"):
        assert len(epicorrect.fetch("owid", offline=True)) == 30
    with pytest.raises(DataError, match="not cached and downloads are off"):
        epicorrect.fetch("ecdc", offline=True)
    assert len(server.requests) == 1


@pytest.mark.parametrize("fault", OUTAGES)
def test_a_fault_never_replaces_the_good_copy(server, cached_days_ago, monkeypatch, fault):
    monkeypatch.setenv("EPICORRECT_TIMEOUT", "0.3" if fault == "silence" else "30")
    server.serve("/owid", OUTAGES[fault])
    with pytest.warns(DataWarning, match="The last good copy was used, which is 3 days old"):
        assert len(epicorrect.fetch("owid")) == 30
    assert [copy.content.decode() for copy in cache.copies()] == [GOOD]


@pytest.mark.parametrize("fault", [name for name in OUTAGES if "row's end" not in name and "last number" not in name])
def test_a_fault_with_nothing_cached_is_an_error_and_is_not_kept(server, monkeypatch, fault):
    monkeypatch.setenv("EPICORRECT_TIMEOUT", "0.3" if fault == "silence" else "30")
    server.serve("/owid", OUTAGES[fault])
    with pytest.raises(DataError, match="owid"):
        epicorrect.fetch("owid")
    assert not list(cache.copies())


@pytest.mark.parametrize(("status", "words"), [(404, "has moved"), (410, "has moved"), (403, "password or token")])
def test_a_moved_or_closed_source_is_not_hidden_by_the_cache(server, cached_days_ago, waits, status, words):
    server.serve("/owid", answer(status=status))
    with pytest.raises(DataError, match=f"{words}.*--offline.*3 days old"):
        epicorrect.fetch("owid")
    assert not waits


def test_no_network_and_no_cache_is_one_sentence(run):
    result = run("report", "Denmark")
    assert result.exit_code == 1
    assert result.stderr.count("\n") == 1
    assert ". " not in result.stderr
    assert all(words in result.stderr for words in ("no connection", "--source FILE", "example"))


def test_retries_back_off_and_honour_retry_after(server, waits):
    server.serve("/owid", answer(status=503), answer(status=429, Retry_After=7), answer(status=502), GOOD)
    assert len(epicorrect.fetch("owid")) == 30
    assert waits == [0.5, 7, 2]


def test_retries_end(server, waits):
    server.serve("/owid", answer(status=503, Retry_After="soon"))
    with pytest.raises(DataError, match="503"):
        epicorrect.fetch("owid")
    assert len(server.requests) == 4


def test_a_server_that_asks_for_an_hour_is_left_alone(server, waits):
    server.serve("/owid", answer(status=429, Retry_After=3600))
    with pytest.raises(DataError, match="wait of 3,600 seconds"):
        epicorrect.fetch("owid")
    assert len(server.requests) == 1


def test_redirects_and_compression(server):
    packed = server.serve("/new", answer(gzip.compress(GOOD.encode()), Content_Encoding="gzip"))
    assert len(epicorrect.read(server.serve("/old", answer(status=301, Location=packed)))) == 30


@pytest.mark.parametrize(
    "large",
    [answer(GOOD * 9), answer(GOOD * 9, length=None), answer(gzip.compress(b"0" * 99_999), Content_Encoding="gzip")],
)
def test_the_size_limit(server, monkeypatch, large):
    monkeypatch.setenv("EPICORRECT_MAX_DOWNLOAD_MB", "0.005")
    with pytest.raises(DataError, match=r"over the limit of 0\.005 MB"):
        epicorrect.read(server.serve("/large", large))


def test_a_mistyped_option_does_not_cost_a_second_download(server):
    server.serve("/owid", GOOD)
    with pytest.raises(DataError, match="Narnia"):
        epicorrect.fetch("owid", locations="Narnia")
    assert len(epicorrect.fetch("owid", locations="DNK")) == 30
    assert len(server.requests) == 1


def test_a_mistyped_option_is_not_taken_for_an_outage(server, cached_days_ago):
    server.serve("/owid", NEWER)
    with no_warnings(), pytest.raises(DataError, match="Narnia"):
        epicorrect.fetch("owid", locations="Narnia")


@pytest.mark.parametrize("damage", ["file", "body"])
def test_a_damaged_cache_is_never_read_as_data(server, no_network, run, damage):
    server.serve("/owid", GOOD)
    epicorrect.fetch("owid")
    if damage == "file":
        (no_network / cache.FILE).write_bytes(b"not a database" * 99)
    else:
        with closing(sqlite3.connect(no_network / cache.FILE)) as database, database:
            (stored,) = database.execute("SELECT value FROM responses").fetchone()
            database.execute("UPDATE responses SET value = ?", [stored.replace(b",100.0,", b",900.0,")])
    assert epicorrect.fetch("owid")["cases"].sum() == 3000
    assert run("cache", "clear").exit_code == 0
    with no_warnings():
        epicorrect.fetch("owid")


def test_the_cache_command(server, run):
    address = server.serve("/owid", GOOD)
    assert "Nothing is cached" in run("cache").stdout
    run("check", "owid")
    assert address in run("cache").stdout
    assert [each["bytes"] for each in json.loads(run("cache", "--json").stdout)["files"]] == [len(GOOD)]
    assert "Cleared" in run("cache", "clear").stdout
    assert run("check", "owid", "--offline").exit_code == 1


def test_progress_shows_only_on_a_terminal(server, capsys, monkeypatch):
    server.serve("/owid", answer(GOOD))
    epicorrect.fetch("owid")
    assert capsys.readouterr() == ("", "")
    monkeypatch.setenv("TERM", "xterm")
    monkeypatch.setattr(sys.stderr, "isatty", lambda: True)
    epicorrect.fetch("owid", refresh=True)
    assert "Downloading owid" in capsys.readouterr().err


@pytest.mark.parametrize("reply", [GOOD, answer(status=404), answer(status=500), answer("bad token s3cr3t-token\n")])
@pytest.mark.parametrize("command", [["check", "--json"], ["check"], ["correct"], ["report", "--source"]])
def test_secrets_reach_the_server_and_nothing_else(server, run, no_network, caplog, reply, command):
    caplog.set_level(logging.DEBUG)
    address = server.serve("/data.csv", reply).replace("//", "//ann:s3cr3t-word@") + "?key=s3cr3t-token"
    printed = run(*command, address).output + run("cache").output + run("check", "example", address).output
    path, headers = server.requests[0]
    assert path.endswith("s3cr3t-token")
    assert headers["Authorization"].startswith("Basic ")
    assert "s3cr3t" not in printed + caplog.text
    assert not any(b"s3cr3t" in file.read_bytes() for file in no_network.iterdir())


def test_secrets_are_not_in_a_frame_or_a_traceback(server, nowhere):
    server.serve("/data.csv", GOOD)
    query = "/data.csv?key=s3cr3t"
    assert "s3cr3t" not in str(epicorrect.fetch("owid", url=server.address + query).attrs)
    with pytest.raises(DataError) as caught:
        epicorrect.read(nowhere + query)
    assert "s3cr3t" not in "".join(traceback.format_exception(caught.value))


def test_other_files_may_be_addresses_too(server, run):
    survey = server.serve("/survey", "start,end,prevalence\n2021-03-25,2021-03-25,1%\n")
    people = server.serve("/people", "location,population\nDNK,2000000\n")
    result = run("report", "--source", server.serve("/counts", GOOD), "--serology", survey, "--population", people)
    assert "3,000 0.15% of the population" in " ".join(result.stdout.split())
    assert "2021-03-25" in result.stdout


@pytest.mark.parametrize(
    "options", [["--refresh", "--offline"], ["--url", "owd=http://127.0.0.1/"], ["--url", "owid=file.csv"]]
)
def test_wrong_usage(run, options):
    assert run("check", "owid", *options).exit_code == 2


def test_a_bad_setting_is_named(server, monkeypatch):
    monkeypatch.setenv("EPICORRECT_TIMEOUT", "long")
    with pytest.raises(DataError, match="EPICORRECT_TIMEOUT must be a number"):
        epicorrect.fetch("owid")
