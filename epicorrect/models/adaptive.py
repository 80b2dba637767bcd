"""A rho that follows the data. Its constants are for COVID-19 in 2020-22. Internal: use ``method="adaptive"``.

Infections for each one that is confirmed through symptoms, ``1 / rho``, are the larger of::

    1 + crowding * sqrt(positivity) + scarcity(age) / tests**scarcity_power
    deaths per case / fatality(age) / (1 + tests)

with ``tests`` per 1,000 people a day. Neither rises with testing, and deaths can only raise the result.
"""

from dataclasses import dataclass

import numpy as np

from epicorrect.models.arrays import FloatArray

REFERENCE_AGE = 40
AGES = (17, 49)  # the median ages that the fit has seen, beyond which the effect of age is not extended
FATALITY_DOUBLING = 10  # years of median age; assumed, since the surveys cannot tell it from the other effect of age
LEAST_TESTS = 0.005  # per 1,000 a day, added so that the odds stay finite
MOST_POSITIVE = 0.5  # above this, tests and cases rarely count the same thing
UNKNOWN_POSITIVE = 0.15  # assumed where tests are not reported
MOST_FATAL = 0.3  # above this, the deaths are a backlog


@dataclass(frozen=True)
class Constants:
    """Everything that is fitted."""

    crowding: float  # infections missed per one confirmed if every test were positive, however many tests there are
    scarcity: float  # the same for want of tests, at 1 test per 1,000 a day and the reference age
    scarcity_power: float  # how fast that falls with testing
    youth: float  # how many times larger it is for each decade younger: milder illness, and less access to care
    scarcity_any_age: float  # the first two again, where the age is unknown
    scarcity_power_any_age: float
    fatality: float  # deaths per infection at the reference age
    error: float  # half the 90% interval, as a log, where testing is ample
    scarce_error: float  # what scarce testing adds to it
    scarce_error_any_age: float


# benchmarks/fit_adaptive.py refits these.
FITTED = Constants(
    crowding=3.03,
    scarcity=0.772,
    scarcity_power=0.881,
    youth=5.59,
    scarcity_any_age=0.995,
    scarcity_power_any_age=1.08,
    fatality=0.0101,
    error=0.292,
    scarce_error=0.586,
    scarce_error_any_age=0.754,
)


@dataclass(frozen=True)
class Conditions:
    """What the data says about each row."""

    tests: FloatArray  # per 1,000 people a day
    positivity: FloatArray
    fatality: FloatArray  # recent deaths per recent case; 0 if unknown
    decades: FloatArray  # of median age above the reference; NaN if unknown

    @classmethod
    def of(cls, negatives: FloatArray, cases: FloatArray, fatality: FloatArray, median_age: FloatArray) -> "Conditions":
        """``negatives`` and ``cases`` are per person per day. Unknown negatives and ages are NaN."""
        tests = np.where(
            np.isnan(negatives), cases / UNKNOWN_POSITIVE, np.maximum(negatives + cases, cases / MOST_POSITIVE)
        )
        decades = (np.clip(median_age, *AGES) - REFERENCE_AGE) / 10
        return cls(
            1000 * tests + LEAST_TESTS, cases / np.maximum(tests, 1e-300), np.clip(fatality, 0, MOST_FATAL), decades
        )


def rho(at: Conditions, constants: Constants = FITTED) -> FloatArray:
    """The share of infections confirmed through symptoms."""
    unknown = np.isnan(at.decades)
    decades = np.where(unknown, 0, at.decades)
    level = np.where(unknown, constants.scarcity_any_age, constants.scarcity)
    power = np.where(unknown, constants.scarcity_power_any_age, constants.scarcity_power)
    scarcity = level * np.exp(-decades * np.log(constants.youth) - power * np.log(at.tests))  # quicker than two powers
    by_testing = 1 + constants.crowding * np.sqrt(at.positivity) + scarcity
    fatality = constants.fatality * np.exp2(decades * (10 / FATALITY_DOUBLING))
    # Without the age, many deaths may only mean that people are old.
    by_deaths = np.where(unknown, 0, at.fatality / fatality / (1 + at.tests))
    return np.asarray(
        1 / np.sqrt(np.sqrt((by_testing**2) ** 2 + (by_deaths**2) ** 2))
    )  # a maximum with a rounded corner


def error(at: Conditions, constants: Constants = FITTED) -> FloatArray:
    """The log of the factor within which nine estimates in ten are of a survey."""
    scarce = np.where(np.isnan(at.decades), constants.scarce_error_any_age, constants.scarce_error)
    return np.asarray(constants.error + scarce * np.log1p(1 / at.tests))
