"""Each source by name, with the publishers' real files served on loopback."""

import pandas as pd
import pytest

import epicorrect
from epicorrect import DataError, DataWarning
from epicorrect.adapters.publishers import ADDRESSES
from tests.helpers import counts
from tests.server import answer

ARCHIVE = """<html><body>
<a href="/files/dashboard/overvaagningsdata-dashboard-covid19-01042023-aaaa">Another product</a>
<a href="/files/data/data-epidemiologiske-rapport-30112020-bbbb">Earlier, though it sorts later</a>
<a href='/files/data/overvaagningsdata-covid19-11122020-cccc'>The newest</a>
<a href="/files/data/overvaagningsdata-covid19-45132020-dddd">No date</a>
</body></html>"""
NEWEST = "/files/data/overvaagningsdata-covid19-11122020-cccc"


@pytest.fixture
def mirror(server, data):
    for file in (data / "ssi/2023-02").glob("*.csv"):
        server.serve(f"/ssi-mirror/{file.name}", file.read_bytes())


@pytest.mark.parametrize(
    ("name", "file"),
    [
        ("owid", "owid/compact-excerpt.csv"),
        ("owid-legacy", "owid/2020-09.zip"),
        ("owid-testing", "owid/testing-excerpt.csv"),
        ("ecdc", "ecdc/2023-06.csv"),
        ("ssi", "ssi/2020-12-11.zip"),
    ],
)
def test_a_download_equals_the_file(server, data, name, file):
    address = server.serve(f"/{name}", (data / file).read_bytes())
    fetched = epicorrect.fetch(name)
    pd.testing.assert_frame_equal(fetched, epicorrect.read(data / file))
    assert fetched.attrs["epicorrect"]["source"]["address"] == address


def test_who_comes_with_owids_tests_and_population(server, data):
    who, owid = data / "who/2020-06.csv", data / "owid/2020-09.zip"
    server.serve("/who", who.read_bytes())
    server.serve("/owid", owid.read_bytes())
    fetched = epicorrect.fetch("who", locations="denmark")
    expected = epicorrect.read(who, locations="DNK").testcorr.join_tests(epicorrect.read(owid))
    pd.testing.assert_frame_equal(fetched, expected)
    assert fetched.testcorr.correct()["a"].max() > 0


def test_who_without_owid_says_which_failed_and_takes_other_tests(server, data, run):
    server.serve("/who", (data / "who/2020-06.csv").read_bytes())
    with pytest.raises(DataError, match=r"who needs the tests and population of owid, but owid .* 404"):
        epicorrect.fetch("who")
    assert run("correct", "who", "-l", "DNK", "--tests-from", data / "owid/2020-09.zip").exit_code == 0


def test_ssi_follows_the_newest_surveillance_link(server, data):
    server.serve("/ssi", ARCHIVE)
    server.serve(NEWEST, (data / "ssi/2020-12-11.zip").read_bytes())
    assert epicorrect.fetch("ssi")["cases"].sum() == 103_564
    server.serve("/ssi", "<html>Down for maintenance</html>")
    with pytest.warns(DataWarning) as told:
        assert epicorrect.fetch("ssi", refresh=True)["cases"].sum() == 103_564
    assert any("The last good copy was used" in str(each.message) for each in told)


@pytest.mark.parametrize("page", [answer(status=404), answer(status=503), "<html>New design</html>", ARCHIVE])
def test_ssi_falls_back_to_the_mirror_with_a_notice(server, data, mirror, page):
    server.serve("/ssi", page)
    with pytest.warns(DataWarning) as told:
        fetched = epicorrect.fetch("ssi")
    assert any("mirror of SSI's files" in str(each.message) for each in told)
    pd.testing.assert_frame_equal(fetched, epicorrect.read(data / "ssi/2023-02"))


def test_a_file_that_leaves_the_mirror_is_not_passed_over(server, mirror):
    epicorrect.fetch("ssi-mirror")
    server.serve("/ssi-mirror/Test_pos_over_time_antigen.csv", answer(status=404))
    with pytest.raises(DataError, match="has moved"):
        epicorrect.fetch("ssi-mirror", refresh=True)


def test_municipalities_from_the_mirror(mirror):
    assert epicorrect.fetch("ssi-mirror", level="municipality")["location"].nunique() == 98


def test_ssi_without_a_network_is_one_sentence():
    with pytest.raises(
        DataError, match=r"^ssi .* no connection to the server, and neither can its mirror: give a file"
    ):
        epicorrect.fetch("ssi")


def test_an_address_can_be_overridden_in_each_way(server, run):
    address = server.serve("/elsewhere", counts(days=3).to_csv(index=False))
    assert len(epicorrect.fetch("ecdc", url=address)) == len(epicorrect.fetch("ecdc", url={"ecdc": address})) == 3
    assert run("correct", "ecdc", "--url", address).stdout == run("correct", "ecdc", "--url", f"ecdc={address}").stdout
    assert run("correct", "ecdc", "--url", address).stdout.count("\n") == 4


def test_a_local_file_with_a_sources_name_is_still_read(run, file, monkeypatch):
    monkeypatch.chdir(file(counts(days=3).to_csv(index=False), "owid").parent)
    result = run("correct", "owid")
    assert (result.stdout.count("\n"), "nothing was downloaded" in result.stderr) == (4, True)


def test_a_mistyped_name():
    with pytest.raises(DataError, match="Did you mean owid"):
        epicorrect.fetch("owd")


@pytest.mark.live
@pytest.mark.parametrize("name", ADDRESSES)
def test_the_publishers_addresses(name):
    fetched = epicorrect.fetch(name, locations="DNK")
    assert fetched["tests"].sum() > 10_000_000
    assert ("github.io" in fetched.attrs["epicorrect"]["source"]["address"]) == (name == "ssi-mirror")
