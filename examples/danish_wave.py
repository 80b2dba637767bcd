"""Denmark's Omicron wave against its blood donors, as in Pedersen et al. (2024).

python examples/danish_wave.py SSI_FOLDER_OR_ZIP [VARIANT_TABLE [CHART.png]]
"""

import sys

import pandas as pd

import epicorrect

POPULATION = 5_800_000  # the authors' figure


def main(source: str, variants: str | None = None, chart: str | None = None) -> None:
    donors = epicorrect.published_surveys().query("location == 'DNK' and start >= '2022-01-01'")
    runs = {"PCR + antigen": {}, "PCR only": {"antigen": False}}
    if variants:
        runs["PCR, Omicron only"] = {"antigen": False, "variants": variants}
    runs["Adaptive"] = {}

    shares = {"Blood donors": donors["prevalence"]}
    for name, options in runs.items():
        counts = epicorrect.read(source, population=POPULATION, **options).query("'2021-11-01' <= date <= '2022-04-30'")
        daily = counts.testcorr.correct(method="adaptive" if name == "Adaptive" else "pedersen", interval=0.9)
        compared = daily.testcorr.compare(donors)
        if chart and name == "PCR + antigen":
            daily.testcorr.plot(["incidence", "totals"], surveys=donors)[0].figure.savefig(chart, dpi=130)
        shares |= {"Reported cases": compared["reported"], name: compared["estimate"]}

    print("Percent of the population infected since 1 November 2021")
    print((100 * pd.DataFrame(shares)).set_axis(list(donors["end"].dt.strftime("%d %b"))).T.round(2).to_string())


if __name__ == "__main__":
    if len(sys.argv) not in (2, 3, 4):
        sys.exit(__doc__)
    main(*sys.argv[1:])
