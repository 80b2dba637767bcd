import json

from tests.helpers import counts

FRAME = counts([100] * 10 + [0] * 20, location="Denmark").drop(columns="population")
DATA = FRAME.to_csv(sep=";", date_format="%d/%m/%Y").encode("utf-16")


def test_for_people(run, file):
    printed = " ".join(run("check", file(DATA)).stdout.split())
    assert "separated by semicolons Encoding utf-16 Date order day first Cadence daily" in printed
    assert "Still needs population (--population)" in printed
    assert "Denmark (DNK) 2021-03-01 2021-03-30 daily 1,000 100% no_population, frozen since 2021-03-11" in printed


def test_for_scripts(run, file):
    answer = json.loads(run("check", file(DATA), "--json", "--population", "1e6").stdout)
    assert (answer["layout"], answer["date_order"], answer["missing"]) == ("plain", "day first", [])
    assert answer["places"] == [
        {
            "location": "DNK",
            "start": "2021-03-01",
            "end": "2021-03-30",
            "rows": 30,
            "cadence": "daily",
            "cases": 1000,
            "test_coverage": 1,
            "last_test": "2021-03-30",
            "frozen_since": "2021-03-11",
            "flags": {"frozen": 6},
        }
    ]
