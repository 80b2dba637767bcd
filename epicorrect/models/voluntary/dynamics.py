"""An outbreak, day by day. The package's docstring defines the arguments."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from epicorrect.models.arrays import FloatArray, fraction, positive, rate
from epicorrect.models.integration import daily, integrate, number
from epicorrect.models.voluntary.general import general_r0
from epicorrect.models.voluntary.parameters import GAMMA, PerStage, per_stage, symptoms, whole_course
from epicorrect.schemas.exceptions import DataError

FEW_STAGES = 10  # a longer list of rates is by day, unless stages says otherwise


@dataclass(frozen=True)
class Outbreak:
    """Shares of the population, with one value for each day."""

    infections: FloatArray  # new on that day
    recorded: FloatArray  # new on that day: by_symptoms + by_testing
    by_symptoms: FloatArray
    by_testing: FloatArray
    compartments: dict[str, FloatArray]  # at the end of that day


def simulate(
    days: int,
    *,
    r0: float,
    tau: PerStage | FloatArray | Callable[[float], PerStage] = 0,
    gamma: PerStage = GAMMA,
    rho: float | None = None,
    mu: float | None = None,
    eta: float | None = None,
    stages: int | None = None,
    exposed_rate: float | None = None,
    recovery_rate: float | None = None,
    leak_symptomatic: float = 0,
    leak_quarantined: float = 0,
    waning: float = 0,
    seeded: float = 1e-6,
) -> Outbreak:
    """Solve the system S, E, L, P, A, I, Q, Rp (recovered and recorded) and Rn (not recorded).

    With ``mu`` and ``eta`` there is also Y, who have symptoms and no test.

    Parameters
    ----------
    tau
        As in the general form; or an array with a rate for each day; or a function of the time in days, whose
        changes should each last half a day or more.
    exposed_rate
        The daily rate of leaving E. By default, that of the next stage.
    recovery_rate, leak_symptomatic, leak_quarantined
        As in `matrices`. ``r0`` includes what leaks from I and Y.
    waning
        The daily rate at which the recovered become susceptible again.
    seeded
        The share in E at the start. They are not among the ``infections``.

    References
    ----------
    Pedersen et al. (2024), equations 1 and 39, and sections 3.1.1 and 3.1.2.
    """
    if isinstance(tau, np.ndarray) or (isinstance(tau, list | tuple) and len(tau) > FEW_STAGES and stages is None):
        tau = _day_by_day(rate("tau", tau), days)
    testing_on = tau if callable(tau) else lambda _: tau
    detected = len(per_stage(stages, tau=testing_on(0), gamma=gamma)[0])

    def stage_values(day: float) -> list[FloatArray]:
        return [
            np.array([number("tau and gamma", each) for each in rates])
            for rates in whole_course(testing_on(day), gamma, detected)
        ]

    steady, progress = stage_values(0)
    ill, confirming = (number("rho, mu and eta", each) for each in symptoms(rho, mu, eta))
    incubation = progress[0] if exposed_rate is None else number("exposed_rate", positive("exposed_rate", exposed_rate))
    recovery = (
        progress[-1] if recovery_rate is None else number("recovery_rate", positive("recovery_rate", recovery_rate))
    )
    waning, seeded = number("waning", rate("waning", waning)), number("seeded", fraction("seeded", seeded))
    per_beta = general_r0(
        1,
        0,
        gamma=list(progress),
        rho=ill,
        leak_symptomatic=leak_symptomatic,
        leak_quarantined=leak_quarantined,
        recovery_rate=recovery,
    )
    beta = number("r0 and each leak", np.asarray(rate("r0", r0) / per_beta))

    def flows(day: float, state: FloatArray) -> list[float]:
        (s, e), course, (i, y, q, rp, rn) = state[:2], state[2:-8], state[-8:-3]
        infected = beta * s * (course[-2] + course[-1] + leak_symptomatic * (i + y) + leak_quarantined * q)
        onward, tested = progress * course, (stage_values(day)[0] if callable(tau) else steady) * course
        arriving = np.array([incubation * e, *onward[:-2], (1 - ill) * onward[-2]])
        confirmed = confirming * ill * onward[-2]
        return [
            waning * (rp + rn) - infected,
            infected - incubation * e,
            *(arriving - onward - tested),
            confirmed - recovery * i,
            (1 - confirming) * ill * onward[-2] - recovery * y,
            tested.sum() - recovery * q,
            recovery * (i + q) - waning * rp,
            onward[-1] + recovery * y - waning * rn,
            *(infected, confirmed, tested.sum()),  # running totals
        ]

    latent = ["L"] if len(progress) == 3 else [f"L{stage}" for stage in range(1, len(progress) - 1)]
    names = ["S", "E", *latent, "P", "A", "I", "Y", "Q", "Rp", "Rn"]
    states = integrate(flows, [1 - seeded, seeded, *[0] * (len(names) + 1)], days)
    infections, by_symptoms, by_testing = map(daily, states[-3:])
    compartments = {
        name: values[1:] for name, values in zip(names, states, strict=False) if name != "Y" or mu is not None
    }
    return Outbreak(infections, by_symptoms + by_testing, by_symptoms, by_testing, compartments)


def _day_by_day(rates: FloatArray, days: int) -> Callable[[float], float]:
    if rates.shape != (days,):
        raise DataError(f"tau by day needs {days} values, not {rates.size}. For tau by stage, give a list and stages=.")
    return lambda day: float(rates[min(int(day), days - 1)])
