import numpy as np
import pandas as pd
import pandera.pandas as pa
import pytest

from epicorrect import DataError
from epicorrect.schemas import CORRECTED, COUNTS, SURVEYS
from tests.helpers import counts


def test_they_are_pandera_schemas_that_pass_sound_frames():
    assert all(isinstance(schema, pa.DataFrameSchema) for schema in (COUNTS, CORRECTED, SURVEYS))
    assert COUNTS.validate(counts([1.7, 2]).astype({"date": str, "tests": int}))["cases"].tolist() == [1.7, 2]
    assert len(CORRECTED.validate(counts(days=3).testcorr.correct())) == 3


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"cases": [1, np.inf]}, r"cases has infinite.*\n  row 1:  2021-03-02  inf\n.*division"),
        ({"cases": [1, "many"]}, r"cases has values that are not plainly numbers.*\n.*many"),
        ({"cases": ["1.230", "5"]}, "not plainly numbers"),
        ({"population": 0}, "population has zero or negative values, in 2 rows"),
        ({"date": ["2021-03-01", "02/03/2021"]}, "not plainly dates"),
        ({"date": ["2021-03-01", None]}, "date has blanks"),
        ({"date": ["2021-03-01", "2202-03-02"]}, "year mistyped"),
        ({"date": "2021-03-01", "cases": [5, 6]}, r"different cases:\n  2021-03-01  cases 5, 6\n.*--by"),
        ({"location": ["DNK", None]}, "Namibia"),
        ({"variant_share": 55}, "divide them by 100"),
    ],
)
def test_a_failure_names_the_column_the_rows_and_the_cure(change, message):
    with pytest.raises(DataError, match=message):
        COUNTS.validate(counts(days=2).assign(**change))


def test_a_missing_column_gets_a_suggestion():
    with pytest.raises(DataError, match=r"no cases column. Did you mean Cases\?"):
        COUNTS.validate(counts(days=2).rename(columns={"cases": "Cases"}))


def test_an_empty_frame_fails():
    with pytest.raises(DataError, match="no rows"):
        COUNTS.validate(counts(days=2)[:0])


def test_any_number_of_bad_rows_fits_a_screen():
    with pytest.raises(DataError, match="in 200,000 rows") as caught:
        COUNTS.validate(pd.concat([counts(np.inf, days=1000)] * 200))
    assert len(str(caught.value)) < 600


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"prevalence": 8.9}, "percentages"),
        ({"end": "2021-02-01"}, "end before the start"),
        ({"lower": 0.2}, "own interval"),
    ],
)
def test_surveys(change, message):
    with pytest.raises(DataError, match=message):
        SURVEYS.validate(pd.DataFrame([{"start": "2021-03-01", "end": "2021-03-02", "prevalence": 0.1} | change]))


def test_the_index_stands_in_for_columns():
    frame = counts(days=2, location="A")
    for indexed in (frame.set_index("date").rename_axis(None), frame.set_index(["location", "date"])):
        pd.testing.assert_frame_equal(COUNTS.validate(indexed), indexed)
