"""The saturating form of Macdonald et al. (2021). Its parameters must come from the user's own fit."""

from epicorrect.correction.methods.base import Estimate, Testing, Value
from epicorrect.models import saturating


def estimate(testing: Testing, *, k: Value, k0: Value, half_saturation: Value) -> Estimate:
    """``k * tau / (half_saturation + tau) + k0``."""
    return Estimate(saturating.ascertainment(testing.tau, k=k, k0=k0, half_saturation=half_saturation))
