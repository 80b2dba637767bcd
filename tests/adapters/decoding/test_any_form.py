"""A clean table, saved in a random combination of the accepted forms, reads back the same."""

import csv
import gzip
import io
import json
import random
import zipfile

import openpyxl
import pandas as pd
import pytest
from pandas.testing import assert_frame_equal

import epicorrect

HEADERS = {
    "location": ["location", "Region", " STATE "],
    "date": ["date", "Date reported", "DAY"],
    "cases": ["cases", "New Cases", "confirmed"],
    "tests": ["tests", "tested", "new_tests "],
    "population": ["population", "Pop."],
    "median_age": ["median_age", "Median age"],
}
DATES = [
    "%Y-%m-%d",
    "%d/%m/%Y",
    "%m/%d/%Y",
    "%d.%m.%y",
    "%d %B %Y",
    "%b %d, %Y",
    "%Y-%m-%dT00:00:00+02:00",
    "%G-W%V",
    "serial",
]
MARKS = [("", "."), ("", ","), (",", "."), (".", ","), (" ", ","), ("\u00a0", ","), ("'", ".")]


def clean_table(rng):
    rows = [
        (
            place,
            day,
            rng.choice([None, *(rng.randrange(-50, 10 ** rng.randint(1, 5)) for _ in range(9))]),
            rng.randrange(10**7),
            people,
            41.5,
        )
        for place, people in [("NA", 58_000), ("Ærø, Øst", 1_250_000)]
        for day in pd.date_range("2020-12-13", periods=8, freq="7D")
    ]
    return pd.DataFrame(rows, columns=list(HEADERS))


def as_typed(table, rng):
    """Every cell as a person or a program might write it."""
    form, (thousands, decimal), blank = rng.choice(DATES), rng.choice(MARKS), rng.choice(["", "NA", "n/a", "-", "NULL"])
    marks = str.maketrans({",": thousands, ".": decimal})
    cells = table[["location"]].copy()
    serial = (table["date"] - pd.Timestamp("1899-12-30")).dt.days.astype(str)
    cells["date"] = serial if form == "serial" else table["date"].dt.strftime(form)
    for name in list(HEADERS)[2:]:
        digits = 1 if name == "median_age" else 0
        cells[name] = [blank if pd.isna(value) else f"{value:,.{digits}f}".translate(marks) for value in table[name]]
    return cells


def with_clutter(table, rng):
    rows = [list(table.columns), *table.astype(object).where(table.notna(), None).to_numpy().tolist()]
    if rng.random() < 0.4:
        rows.append(["Total", *[123] * (len(rows[0]) - 1)])
    if rng.random() < 0.4:
        rows = [[number - 1 if number else "", *row] for number, row in enumerate(rows)]
    if rng.random() < 0.4:
        rows = [[*row[:2], "", *row[2:], ""] for row in rows]
    if rng.random() < 0.4:
        rows.insert(rng.randint(1, len(rows)), rng.choice([[], [""] * len(rows[0])]))
    return rng.choice([[], [["Cases, by region; weekly"], []], [["Exported", "2021-05-01"]]]) + rows


def as_text(rows, rng):
    separator, end = rng.choice(",;\t"), rng.choice(["\n", "\r\n", "\r"])
    text = io.StringIO(newline="")
    text.write(rng.choice(["", "", f"sep={separator}{end}"]))
    csv.writer(
        text, delimiter=separator, lineterminator=end, quoting=rng.choice([csv.QUOTE_MINIMAL, csv.QUOTE_ALL])
    ).writerows(rows)
    return text.getvalue().encode(rng.choice(["utf-8", "utf-8-sig", "utf-16", "cp1252"]))


def as_workbook(rows):
    book = openpyxl.Workbook()
    for row in rows:
        book.active.append(row)
    book.save(buffer := io.BytesIO())
    return buffer.getvalue()


def packed(data, rng):
    with zipfile.ZipFile(buffer := io.BytesIO(), "w") as archive:
        archive.writestr("export/data.csv", data)
    return rng.choice([data, data, gzip.compress(data), buffer.getvalue()])


@pytest.mark.parametrize("seed", range(150))
def test_any_form_gives_the_clean_numbers(seed):
    rng = random.Random(seed)
    clean = clean_table(rng)
    kind = rng.choice(["text", "text", "text", "xlsx", "parquet", "json"])
    table = as_typed(clean, rng) if kind == "text" or rng.random() < 0.5 else clean
    table = table.sample(frac=1, random_state=seed)[rng.sample(list(HEADERS), len(HEADERS))]
    table = table.rename(columns={name: rng.choice(names) for name, names in HEADERS.items()})
    data = {
        "text": lambda: as_text(with_clutter(table, rng), rng),
        "xlsx": lambda: as_workbook(with_clutter(table, rng)),
        "parquet": table.to_parquet,
        "json": lambda: json.dumps(table.to_dict("records"), default=str).encode(),
    }[kind]()
    assert_frame_equal(epicorrect.read(io.BytesIO(packed(data, rng))), clean, check_dtype=False, check_exact=True)
