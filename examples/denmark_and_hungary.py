"""Two waves of the same reported size, one with eight times the testing of the other.

python examples/denmark_and_hungary.py OWID_FILE
"""

import sys

import pandas as pd

import epicorrect


def main(source: str) -> None:
    wave = epicorrect.read(source, locations=["Denmark", "Hungary"]).query("'2020-10-01' <= date <= '2021-02-01'")
    places = wave.groupby("location")
    population = places["population"].last()
    shares = {
        "reported": places["cases"].sum() / population,
        "tested each day": places["tests"].mean() / population,
    }
    for rho in (0.5, 0.25, 0.1):
        totals = wave.testcorr.correct(rho=rho).testcorr.accumulate()
        shares[f"infected, rho={rho}"] = totals.groupby("location")["attack_rate"].last()

    print("Percent of the population, 1 October 2020 to 1 February 2021")
    print((100 * pd.DataFrame(shares)).T.round(3).to_string())


if __name__ == "__main__":
    if len(sys.argv) != 2:
        sys.exit(__doc__)
    main(sys.argv[1])
