"""The testing-and-isolation model of Gharouni et al. (2021), in which every case is found by a test."""

from epicorrect.correction.methods.base import Estimate, Testing, Value
from epicorrect.models import isolation
from epicorrect.models.isolation.control import RECOVERY_RATE

TARGETING = 1 / 0.3  # the paper's targeted testing, table 1
RETURN_RATE = 1.0  # a day for a PCR result, as in the Discussion of Pedersen et al.


def estimate(
    testing: Testing,
    *,
    targeting: Value = TARGETING,
    return_rate: Value = RETURN_RATE,
    isolation_waiting: Value = 0,
    sensitivity: Value = 1,
    recovery_rate: Value = RECOVERY_RATE,
) -> Estimate:
    """The chance of a positive test before recovery. Negative tests stand for the testing of the susceptible."""
    return Estimate(
        isolation.ascertainment(
            intensity=testing.tau,
            targeting=targeting,
            return_rate=return_rate,
            isolation_waiting=isolation_waiting,
            sensitivity=sensitivity,
            recovery_rate=recovery_rate,
        )
    )
