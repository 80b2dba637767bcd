import bz2
import gzip
import io
import lzma
import zipfile

import pandas as pd
import pytest

import epicorrect
from epicorrect import DataError, DataWarning
from epicorrect.adapters.decoding import files
from tests.helpers import no_warnings, read

TEXT = "date,cases,tests\n2021-03-01,5,50\n2021-03-02,7,70\n"


def zipped(**members):
    with zipfile.ZipFile(buffer := io.BytesIO(), "w", zipfile.ZIP_DEFLATED) as archive:
        for name, content in members.items():
            archive.writestr(name, content)
    return buffer.getvalue()


@pytest.mark.parametrize(
    "content",
    [
        bz2.compress(TEXT.encode()),
        lzma.compress(TEXT.encode()),
        TEXT.encode("utf-16-be"),
        zipped(
            **{"a/counts.csv": TEXT, "README.txt": "Read me", "__MACOSX/a/._counts.csv": "x", "codes.csv": "a,b\n1,2"}
        ),
        '{"n": 2, "rows": [{"date": "2021-03-01", "cases": 5}, {"date": "2021-03-02", "cases": "7", "x": []}]}',
        '{"date": "2021-03-01", "cases": 5}\n{"date": "2021-03-02", "cases": 7}\n',
        'A "title\n\n' + TEXT + "\nSource: a ministry\n",
        TEXT.replace("tests\n", "tests\nday,people,people\n"),
        TEXT.replace("2021-03-02", "date,cases,tests\n2021-03-02"),
        TEXT + ",12,120\n",
        TEXT + "Grand Total,99,99\n",
        'date, cases, note\n2021-03-01, 5, "late, and\nrevised"\n2021-03-02, 7\n',
        'date,"new\ncases"\n2021-03-01,5\n2021-03-02,7,,\n',
        TEXT + "Source: a ministry, 2021\n",
        '"date","cases"\n"1","2021-03-01",5\n"2","2021-03-02",7\n',
        '{"date": {"0": 1614556800000, "1": 1614643200000}, "cases": {"0": 5, "1": 7}}',
    ],
    ids=range(16),
)
def test_ordinary_files(file, content):
    with no_warnings():
        assert epicorrect.read(file(content))["cases"].tolist() == [5, 7]


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("", "empty"),
        ("date,cases\n", "no rows"),
        ("<!DOCTYPE html><title>502 Bad Gateway</title>", "HTML or XML page titled '502 Bad Gateway'"),
        ('[{"date": "2021', "not valid JSON"),
        (gzip.compress(TEXT.encode())[:-12], "cut short"),
        (zipped(a=TEXT)[:40], "cut short"),
        (b"PAR1....", "damaged"),
        (b"\xd0\xcf\x11\xe0", "old or password-protected"),
        (bytes(range(1, 256)) * 4, "not text"),
        (zipped(**{"a.csv": TEXT, "b.csv": TEXT}), "a.csv, b.csv. Choose one with table="),
        (TEXT + "2021-03-03,1,234,9000\n", "Row 4 has 4 cells under 3 headers"),
        (TEXT + "2021-03-03,1", "Row 4 has 2 cells.*cut short"),
        (TEXT + "2021-03-0", "Row 4 has 1 cell"),
        (TEXT + ",3,30\n", "not dates"),
        ('date,cases,note\n2021-03-01,5,"late\n2021-03-02,7,\n', "Row 2 opens a quote"),
        ("location,date,cases\nA,2021-03-01,5\n,2021-03-02,7\n", "place is blank"),
    ],
    ids=range(16),
)
def test_a_bad_file_is_named_with_the_cause(file, content, message):
    with pytest.raises(DataError, match=rf"counts\.csv: .*{message}"):
        epicorrect.read(file(content))


def test_a_sheet_or_member_can_be_chosen(tmp_path, file):
    with pd.ExcelWriter(tmp_path / "book.xlsx") as book:
        for sheet, cases in [("Old", 1), ("New", 2)]:
            pd.DataFrame({"date": ["2021-03-01"], "cases": cases}).to_excel(book, sheet_name=sheet)
    assert epicorrect.read(tmp_path / "book.xlsx", table="new")["cases"][0] == 2
    assert len(epicorrect.read(file(zipped(**{"a.csv": "date,cases\n", "b.csv": TEXT})), table="b")) == 2


@pytest.mark.parametrize(("place", "encoding"), [("Ærø", "cp1252"), ("Московская область", "cp1251")])
def test_a_code_page_is_guessed_aloud(place, encoding):
    with pytest.warns(DataWarning, match=f"read as {encoding}.*--encoding"):
        frame = epicorrect.read(f"region,date,cases\n{place},2021-03-01,5\n".encode(encoding))
    assert frame["location"][0] == place


def test_a_code_page_can_be_given():
    with no_warnings():
        assert (
            epicorrect.read("region,date,cases\nGyőr,2021-03-01,5\n".encode("cp1250"), encoding="cp1250")["location"][0]
            == "Győr"
        )
    with pytest.raises(DataError, match="no encoding called"):
        read(TEXT, encoding="klingon")


@pytest.mark.parametrize("pack", [bytes, gzip.compress, lambda data: zipped(a=data)])
def test_the_size_limit_holds_packed_or_not(file, monkeypatch, pack):
    monkeypatch.setattr(files, "MAX_BYTES", 1000)
    with pytest.raises(DataError, match="over the limit"):
        epicorrect.read(file(pack(TEXT.encode() + b"\n" * 2000)))


def test_a_wrong_path_gets_a_suggestion(file):
    with pytest.raises(DataError, match=r"Did you mean counts\.csv"):
        epicorrect.read(file(TEXT).with_name("count.csv"))


def test_merged_places_and_formulas_without_a_value(tmp_path):
    frame = pd.DataFrame(
        {"region": ["A", "A", "B"], "date": ["2021-03-01", "2021-03-02", "2021-03-01"], "cases": [1, "=1+1", 3]}
    )
    frame.set_index(["region", "date"]).to_excel(tmp_path / "c.xlsx")
    with pytest.warns(DataWarning, match="never calculated"):
        assert epicorrect.read(tmp_path / "c.xlsx")["location"].tolist() == ["A", "A", "B"]
