"""An outbreak, day by day. The package's docstring defines the arguments."""

from dataclasses import dataclass

import numpy as np

from epicorrect.models.arrays import FloatArray, fraction, positive, rate
from epicorrect.models.integration import daily, integrate, number
from epicorrect.models.isolation.control import RECOVERY_RATE

NAMES = [f"{disease}_{status}" for disease in "SIR" for status in "unpc"]


@dataclass(frozen=True)
class Outbreak:
    """Shares of the population, with one value for each day."""

    infections: FloatArray  # new on that day
    positives: FloatArray  # results returned on that day, false ones included
    negatives: FloatArray
    compartments: dict[str, FloatArray]  # at the end of that day


def simulate(
    days: int,
    *,
    r0: float,
    intensity: float,
    return_rate: float,
    isolation_waiting: float,
    isolation_confirmed: float,
    targeting: float = 1,
    sensitivity: float = 1,
    recovery_rate: float = RECOVERY_RATE,
    specificity: float = 1,
    recovered_positive: float = 0.5,
    recovered_targeting: float | None = None,
    max_test_rate: float = 1000,
    seeded: float = 1e-6,
) -> Outbreak:
    """Solve the system of twelve compartments, S_u to R_c, from the state that testing alone settles in.

    Parameters
    ----------
    specificity
        1 - p_S: the chance that a susceptible person's test is negative.
    recovered_positive
        p_R: the chance that a recovered person's test is positive. The default is from the paper's table 1.
    recovered_targeting
        w_R / w_S. By default ``targeting``, as in the paper.
    max_test_rate
        The cap on tests per day for an untested person of weight 1, which keeps testing finite as they run out.
        The paper asks only that it be far above ``intensity``; the default lowers testing by under 0.1%.
    seeded
        The share in I_u at the start. They are not among the ``infections``.

    References
    ----------
    Gharouni et al. (2021), equations A1 and section 5.4. The draft's A1n omits the false positives, S_p.
    """
    for check, values in (
        (
            rate,
            {"r0": r0, "intensity": intensity, "targeting": targeting, "recovered_targeting": recovered_targeting or 0},
        ),
        (positive, {"return_rate": return_rate, "recovery_rate": recovery_rate, "max_test_rate": max_test_rate}),
        (
            fraction,
            {"isolation_waiting": isolation_waiting, "isolation_confirmed": isolation_confirmed, "seeded": seeded},
        ),
        (fraction, {"sensitivity": sensitivity, "specificity": specificity, "recovered_positive": recovered_positive}),
    ):
        for name, value in values.items():
            number(name, check(name, value))
    weights = np.array([1, targeting, targeting if recovered_targeting is None else recovered_targeting])
    positivity = np.array([1 - specificity, sensitivity, recovered_positive])
    contact = 1 - np.array([0, isolation_waiting, isolation_waiting, isolation_confirmed])

    def flows(_: float, state: FloatArray) -> list[float]:
        people = state[:12].reshape(3, 4)  # S, I, R by u, n, p, c
        pool = weights * people[:, 0]
        tested = pool * (
            max_test_rate * intensity / (max_test_rate * max(pool.sum(), 0) + intensity) if intensity else 0
        )
        negative, confirmed = return_rate * people[:, 1], return_rate * people[:, 2]
        testing = np.column_stack(
            [negative - tested, (1 - positivity) * tested - negative, positivity * tested - confirmed, confirmed]
        )
        infected = r0 * recovery_rate * (contact @ people[1]) * contact * people[0]
        recovered = recovery_rate * people[1]
        change = testing + np.array([-infected, infected - recovered, recovered])
        return [*change.ravel(), infected.sum(), confirmed.sum(), negative.sum()]

    waiting = _waiting(intensity, return_rate, max_test_rate)
    start = (1 - seeded) * np.array([1 - waiting, waiting, *[0] * 13])
    start[NAMES.index("I_u")] = seeded
    states = integrate(flows, start, days)
    infections, positives, negatives = map(daily, states[12:])
    return Outbreak(infections, positives, negatives, dict(zip(NAMES, states[:12, 1:], strict=True)))


def _waiting(intensity: float, return_rate: float, cap: float) -> float:
    """The share who wait once as many results return as capped tests are taken: the smaller root of a quadratic."""
    uncapped = intensity / return_rate
    middle = 1 + uncapped + intensity / cap
    return float(2 * uncapped / (middle + np.sqrt(middle**2 - 4 * uncapped)))
