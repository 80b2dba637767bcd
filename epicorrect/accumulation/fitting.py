"""Each place's rho, from its own surveys and a prior."""

from collections.abc import Callable
from statistics import NormalDist
from typing import Any

import numpy as np
import pandas as pd

from epicorrect.accumulation.calibration import FITTED, Calibration
from epicorrect.accumulation.sampling import Assay, Sampling
from epicorrect.correction.uncertainty import Z90, odds, shifted, z_of
from epicorrect.schemas.errors import DataError, count, survey_names, warn
from epicorrect.schemas.panel import Floats, Panel

PRIOR_RANGE = (0.08, 0.92)  # 90%, wide enough for one good survey to overrule it
KNOTS = np.linspace(-10, 8, 37)  # log odds of rho at which the model is run
GRID = np.linspace(-10, 8, 1801)
FLOOR = 0.001  # added to shares before their log is taken, so that a survey may find nobody
# Errors as logs. They are assumptions: no survey is a perfect sample, and a place's surveys share their faults.
OWN_ERROR, SHARED_ERROR, UNSTATED_ERROR = 0.1, 0.05, 0.2
Z95 = 1.96
MISFIT = 3  # standard errors


def calibrate(
    panel: Panel,
    counts: pd.DataFrame,
    infections_at: Callable[[float], Floats],
    surveys: pd.DataFrame,
    assay: Assay,
    *,
    prior_range: tuple[float, float],
    interval: float,
    settings: dict[str, Any],
) -> Calibration:
    """The posterior of the log odds of rho on a grid, for all places at once. Its median is the estimate."""
    from scipy.interpolate import PchipInterpolator

    z, (low, high) = z_of(interval), np.log(odds(np.array(prior_range)))
    centre, width = (low + high) / 2, max((high - low) / 2 / Z90, 0.01)
    all_found = infections_at(1.0)
    sampling = Sampling.of(panel, surveys, panel.floats(counts["cases"]), all_found, panel.floats(counts["population"]))
    least = sampling.result(all_found, assay)
    if not (used := ~np.isnan(least)).any():
        raise DataError(
            "The data covers none of the surveys, so there is nothing to fit. Check their places and dates."
        )

    at_knots = np.array(
        [sampling.result(infections_at(float(shifted(0.5, np.exp(knot)))), assay)[used] for knot in KNOTS]
    )
    expected = PchipInterpolator(KNOTS, np.log(at_knots + FLOOR))(GRID)
    surveys, (place, fitted) = surveys[used], pd.factorize(sampling.series[used], sort=True)
    found, error = np.log(surveys["prevalence"].to_numpy() + FLOOR), _sampling_error(surveys)
    weight = 1 / (error**2 + OWN_ERROR**2)

    def by_place(values: Floats) -> Floats:
        return pd.DataFrame(np.atleast_2d(values).T).groupby(place).sum().to_numpy().T

    off = found - expected
    misfit = by_place(weight * off**2) - by_place(weight * off) ** 2 / (by_place(weight) + SHARED_ERROR**-2)
    misfit += ((GRID[:, None] - centre) / width) ** 2
    density = np.exp((misfit.min(axis=0) - misfit) / 2)
    below = (density.cumsum(axis=0) - density / 2) / density.sum(axis=0)
    points = [_quantile(below, NormalDist().cdf(each)) for each in (0, -z, z)]
    rhos = {name: shifted(0.5, np.exp(point)) for name, point in zip(FITTED, points, strict=True)}
    table = panel.keys.iloc[fitted].reset_index(drop=True).assign(**rhos, surveys=np.bincount(place))

    estimate = np.exp(expected[np.abs(GRID[:, None] - points[0]).argmin(axis=0)[place], np.arange(len(place))]) - FLOOR
    too_low, too_high = found + Z95 * error < np.log(least[used] + FLOOR), found - Z95 * error > expected.max(axis=0)
    explains = ~(too_low | too_high)
    _warn(surveys, too_low, too_high, explains & (np.abs(found - np.log(estimate + FLOOR)) * np.sqrt(weight) > MISFIT))
    residuals = surveys.assign(
        estimate=estimate,
        residual=surveys["prevalence"] - estimate,
        weight=weight / by_place(weight)[0][place],
        explains=explains,
    )
    prior = {
        name: float(shifted(0.5, np.exp(centre + each * width))) for name, each in zip(FITTED, (0, -z, z), strict=True)
    }
    return Calibration(table, residuals, float(interval), prior, settings)


def _sampling_error(surveys: pd.DataFrame) -> Floats:
    """The standard error of each log prevalence: from its 95% interval, or else its sample size."""
    from epicorrect.schemas.frames import has_sound_interval

    given, prevalence = surveys.reindex(columns=["lower", "upper", "n"]), surveys["prevalence"]
    stated = ((given["upper"] - given["lower"]) / (2 * Z95)).where(has_sound_interval(surveys))
    share = (prevalence * given["n"] + 2) / (given["n"] + 4)  # Agresti and Coull's, which is never 0
    error = stated.where(stated > 0, (share * (1 - share) / (given["n"] + 4)) ** 0.5)
    return (error / (prevalence + FLOOR)).fillna(UNSTATED_ERROR).to_numpy(np.float64)


def _quantile(below: Floats, share: float) -> Floats:
    """For each column of cumulative probabilities over `GRID`, where it reaches this share."""
    after, column = np.clip((below < share).sum(axis=0), 1, len(GRID) - 1), np.arange(below.shape[1])
    before, step = below[after - 1, column], below[after, column] - below[after - 1, column]
    return np.asarray(
        GRID[after - 1] + (GRID[1] - GRID[0]) * np.clip((share - before) / np.maximum(step, 1e-300), 0, 1)
    )


def _warn(surveys: pd.DataFrame, too_low: np.ndarray, too_high: np.ndarray, far: np.ndarray) -> None:
    for rows, reason in (
        (too_low, "fewer infections than were reported, as when antibodies wane or the assay misses them"),
        (too_high, "more infections than any rho gives, as when cases are missing or the assay has false positives"),
    ):
        if rows.any():
            warn(
                f"No rho can explain {count(int(rows.sum()), 'survey')} ({survey_names(surveys[rows])}), "
                f"finding {reason}."
            )
    if far.any():
        warn(
            f"The fitted rho is far from {count(int(far.sum()), 'survey')} ({survey_names(surveys[far])}), so one rho "
            "does not suit the whole period, and its interval is too narrow."
        )
