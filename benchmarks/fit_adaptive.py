"""Refit the adaptive method's constants, and check them against those in epicorrect/models/adaptive.py.

python benchmarks/fit_adaptive.py FOLDER
"""

import sys
from dataclasses import asdict, fields, replace
from pathlib import Path

import numpy as np
from panels import FLOOR, INPUTS, Benchmark, load
from scipy.optimize import least_squares, minimize

from epicorrect.models import adaptive

NAMES = [field.name for field in fields(adaptive.Constants)]
POINT, WIDTH = NAMES[:7], NAMES[7:]
NEUTRAL = replace(adaptive.Constants(*[1.0] * len(NAMES)), fatality=0.01)
SOFT = 0.15  # log error beyond which the loss grows as the score does, in proportion and not as a square


def with_logs(constants: adaptive.Constants, names: list[str], logs: np.ndarray) -> adaptive.Constants:
    return replace(constants, **dict(zip(names, np.exp(logs).tolist(), strict=True)))


def logs_of(constants: adaptive.Constants, names: list[str]) -> np.ndarray:
    return np.log([getattr(constants, name) for name in names])


def robust(off: np.ndarray, weights: np.ndarray) -> np.ndarray:
    """Residuals whose squares sum to the weighted pseudo-Huber loss."""
    return off * np.sqrt(2 * weights / (np.hypot(1, off / SOFT) + 1))


def fit_point(data: Benchmark, weights: np.ndarray, start: adaptive.Constants = NEUTRAL) -> adaptive.Constants:
    """The constants of rho. One set serves every choice of inputs."""

    def residuals(logs: np.ndarray) -> np.ndarray:
        constants = with_logs(start, POINT, logs)
        return np.concatenate(
            [robust(data.off(data.to_surveys @ data.infections(constants, each)), weights) for each in INPUTS]
        )

    return with_logs(start, POINT, least_squares(residuals, logs_of(start, POINT), bounds=(-8, 3), ftol=1e-10).x)


def left_out(data: Benchmark, constants: adaptive.Constants) -> dict[str, np.ndarray]:
    """Each row's infections, for each choice of inputs, from a fit without its own place's surveys."""
    infections = {name: np.zeros(len(data.cases)) for name in INPUTS}
    for place in data.surveys["location"].unique():
        without = fit_point(data, data.weights() * (data.surveys["location"] != place).to_numpy(), constants)
        rows = (data.counts["location"] == place).to_numpy()
        for name in INPUTS:
            infections[name][rows] = data.infections(without, name)[rows]
    return infections


def fit_width(
    data: Benchmark, infections: dict[str, np.ndarray], use: np.ndarray, start: adaptive.Constants
) -> adaptive.Constants:
    """The constants of the interval, by the 90% interval score on the surveys in ``use``, each place counting once."""
    weights = use / data.surveys.groupby("location")["location"].transform("size").to_numpy()
    found = np.log(data.surveys["prevalence"].to_numpy() + FLOOR / 10)

    def score(logs: np.ndarray) -> float:
        constants, total = with_logs(start, WIDTH, logs), 0.0
        for name in ("all", "neither"):
            error = adaptive.error(data.conditions[name], constants)
            lower, upper = np.log(np.array(data.bounds(infections[name], error)) + FLOOR / 10)
            missed = np.logaddexp(0, (lower - found) * 100) + np.logaddexp(
                0, (found - upper) * 100
            )  # a smooth max(0, x)
            total += weights @ (upper - lower + 20 * missed / 100)
        return total

    return with_logs(start, WIDTH, minimize(score, logs_of(start, WIDTH)).x)


def fit(data: Benchmark) -> tuple[adaptive.Constants, dict[str, np.ndarray]]:
    constants = fit_point(data, data.weights())
    infections = left_out(data, constants)
    return fit_width(data, infections, np.ones(len(data.surveys)), constants), infections


def main(folder: Path) -> None:
    refitted, shipped = asdict(fit(load(folder))[0]), asdict(adaptive.FITTED)
    for name, value in refitted.items():
        print(f"{name}={value:.3g},")
    if differ := [name for name in NAMES if not np.isclose(refitted[name], shipped[name], rtol=0.006)]:
        sys.exit(f"These differ from the package's: {', '.join(differ)}.")
    print("These are the package's constants.")


if __name__ == "__main__":
    if len(sys.argv) != 2:
        sys.exit(__doc__)
    main(Path(sys.argv[1]))
