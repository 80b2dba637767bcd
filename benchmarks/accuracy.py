"""How many times off serosurveys the estimate typically is. docs/serology.md defines the figure.

python benchmarks/accuracy.py FOLDER
"""

import sys
import warnings
from pathlib import Path

import numpy as np
import pandas as pd

import epicorrect

FLOOR = 0.005  # so that a survey at its assay's detection limit does not decide the score


def fold_error(compared: pd.DataFrame, column: str) -> float:
    off = np.abs(np.log(compared[column] + FLOOR) - np.log(compared["prevalence"] + FLOOR))
    return np.exp(off.groupby(compared["location"]).median().mean())


def main(folder: Path) -> None:
    warnings.simplefilter("ignore", epicorrect.DataWarning)
    print("| Panel | Places | Surveys | Reported cases | Estimate |\n|---|---|---|---|---|")
    for path in sorted(folder.glob("*_counts.csv")):
        panel = path.name.removesuffix("_counts.csv")
        surveys = epicorrect.read_surveys(folder / f"{panel}_surveys.csv")
        compared = epicorrect.read(path).testcorr.correct().testcorr.compare(surveys).dropna(subset="estimate")
        errors = " | ".join(f"{fold_error(compared, column):.2f}" for column in ("reported", "estimate"))
        print(f"| {panel} | {compared['location'].nunique()} | {len(compared)} of {len(surveys)} | {errors} |")


if __name__ == "__main__":
    if len(sys.argv) != 2:
        sys.exit(__doc__)
    main(Path(sys.argv[1]))
