"""The model of Pedersen et al., with a rho that follows testing, positivity, deaths and age."""

import numpy as np

from epicorrect.correction.cases import absorb_revisions
from epicorrect.correction.methods.base import Estimate, Testing
from epicorrect.correction.uncertainty import Z90, Interval
from epicorrect.models import adaptive, voluntary
from epicorrect.schemas.panel import Floats

FATALITY_DAYS = 56  # long beside the two or three weeks by which deaths lag
FEW_CASES = 20  # added to the cases, so that one death among a handful says little


def conditions(testing: Testing) -> adaptive.Conditions:
    """Like the correction, these look only backwards."""
    panel, counts, window = testing.panel, testing.counts, testing.window
    days = panel.window_days(panel.period, window)
    cases = np.maximum(panel.window_sum(testing.cases, window), 0) / days / panel.floats(counts["population"])
    fatality, age = np.zeros(len(cases)), np.full(len(cases), np.nan)
    if "deaths" in counts and "median_age" in counts:  # the model has no use for deaths alone
        deaths = absorb_revisions(panel, panel.floats(counts["deaths"]))[0]
        fatality = panel.window_sum(deaths, FATALITY_DAYS) / (
            panel.window_sum(testing.cases, FATALITY_DAYS) + FEW_CASES
        )
    if "median_age" in counts:
        age = panel.grouped(panel.floats(counts["median_age"])).ffill().to_numpy()
    return adaptive.Conditions.of(np.where(testing.untested, np.nan, testing.tau), cases, fatality, age)


def estimate(testing: Testing) -> Estimate:
    """Equation 11 with each row's own rho. Its interval is the error that it made in places left out of its fit."""
    at = conditions(testing)
    rho = adaptive.rho(at)
    ascertainment = voluntary.ascertainment(testing.a, rho=rho)

    def bounds(interval: Interval) -> tuple[Floats, Floats]:
        factor = np.exp(adaptive.error(at) * (interval.z / Z90))
        return ascertainment / factor, np.minimum(ascertainment * factor, 1)

    return Estimate(ascertainment, lambda: voluntary.found(testing.a, rho=rho).by_symptoms, bounds)
