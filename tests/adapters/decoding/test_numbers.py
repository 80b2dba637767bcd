import pytest

from epicorrect import DataError, DataWarning
from tests.helpers import NAN, no_warnings, read, same


def cases(*cells, separator="\t", other="", **options):
    rows = [f'2021-03-{day:02}{separator}"{cell}"{separator}"{other}"' for day, cell in enumerate(cells, 1)]
    return read("\n".join([separator.join(["date", "cases", "other"]), *rows]), **options)["cases"]


@pytest.mark.parametrize(
    ("cells", "expected"),
    [
        (["1,234", "1,234,567"], [1234, 1_234_567]),
        (["1.234", "1.234.567"], [1234, 1_234_567]),
        (["1.234", "12,5"], [1234, 12.5]),
        (["1.234", "12.5"], [1.234, 12.5]),
        (["1.234", "0.125"], [1.234, 0.125]),
        (["1.234", "987"], [1234, 987]),
        (["1,230", "9"], [1230, 9]),
        (["1 234", "1\u00a0235", "1\u202f236", "1'237", "12,34,567"], [1234, 1235, 1236, 1237, 1_234_567]),
        (["\u22125", "(6)", "+7", "1E+03", "\uff11\uff12", "'8"], [-5, -6, 7, 1000, 12, 8]),
        (["1", "", "NA", "n/a", "#N/A", "null", "-", "..", "NaN"], [1] + [NAN] * 8),
    ],
)
def test_a_column_decides_for_itself(cells, expected):
    with no_warnings():
        same(cases(*cells), expected)


@pytest.mark.parametrize(
    ("cell", "context"),
    [
        ("1.234", {"other": "0,5"}),
        ("1.234", {"separator": ";"}),
        ("1,234", {"separator": ","}),
        ("1.234", {"decimal": ","}),
    ],
)
def test_the_file_or_the_user_settles_the_rest(cell, context):
    same(cases(cell, **context), [1234])


def test_a_count_taken_as_a_fraction_on_outside_evidence_is_told():
    with pytest.warns(DataWarning, match="--decimal"):
        same(cases("12.857", "13", other="0.5"), [12.857, 13])


@pytest.mark.parametrize("cells", [["1.234", "2.345"], ["12.857", "13"], ["1.234", "2,345"], ["1.5", "2,5"]])
def test_what_nothing_settles_is_refused(cells):
    with pytest.raises(DataError, match="--decimal"):
        cases(*cells)


@pytest.mark.parametrize("cell", ["many", "inf", "<5", "#DIV/0!", "12*", "12\u00b9", "5%", "1,23,4", "TRUE", "1 2"])
def test_a_word_in_a_count_is_shown_with_its_row(cell):
    with pytest.raises(DataError, match="not numbers, in 1 row:\n  row 3: "):
        cases("1", cell)


def test_thousands_that_a_spreadsheet_made_decimals():
    with pytest.raises(DataError, match="spreadsheet probably took a thousands mark"):
        cases("987", "1.23", "1.045")
    same(cases("987", "1.23", decimal="."), [987, 1.23])


def test_averages_between_semicolons_are_not_taken_for_thousands():
    with pytest.raises(DataError, match="--decimal"):
        cases("12.125", "14", "9.625", separator=";")
