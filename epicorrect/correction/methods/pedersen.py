"""The voluntary-testing model of Pedersen et al. (2024)."""

from collections.abc import Callable
from dataclasses import replace

from epicorrect.correction.methods.base import Estimate, Testing, Value
from epicorrect.correction.uncertainty import Interval, envelope, shifted
from epicorrect.models import voluntary
from epicorrect.models.arrays import fraction, whole
from epicorrect.models.voluntary.parameters import STAGES, per_stage, symptoms
from epicorrect.schemas.panel import Floats


def estimate(
    testing: Testing,
    *,
    rho: Value | None = None,
    mu: Value | None = None,
    eta: Value | None = None,
    stages: int | None = None,
    sensitivity: Value | list[Value] | None = None,
    antigen_stages: int | None = None,
) -> Estimate:
    """Equation 11, or equation 13 if the stages differ in their rates or in the tests that detect them."""
    ill, confirming = symptoms(rho, mu, eta)

    def model(on: Testing, share: Floats) -> tuple[Floats, Callable[[], Floats]]:
        if isinstance(on.gamma, list) or sensitivity is not None or antigen_stages is not None:
            taus, gammas = _by_stage(on, stages, sensitivity, antigen_stages)
            found = voluntary.general_found(taus, gamma=gammas, mu=share, eta=confirming)
            return (found.by_symptoms + found.by_testing).clip(max=1), lambda: found.by_symptoms
        size = STAGES if stages is None else stages
        ascertainment = voluntary.ascertainment(on.a, mu=share, eta=confirming, stages=size)
        return ascertainment, lambda: voluntary.found(on.a, mu=share, eta=confirming, stages=size).by_symptoms

    def varied(on_rho: Value, on_gamma: Value) -> Floats:
        gamma = (
            [each * on_gamma for each in testing.gamma] if isinstance(testing.gamma, list) else testing.gamma * on_gamma
        )
        return model(replace(testing, gamma=gamma), shifted(ill, on_rho))[0]

    def bounds(interval: Interval) -> tuple[Floats, Floats]:
        return envelope(varied, interval, rising=eta is None)

    return Estimate(*model(testing, ill), bounds, capped=True)


def _by_stage(
    testing: Testing, stages: int | None, sensitivity: Value | list[Value] | None, antigen_stages: int | None
) -> tuple[list[Floats], list[Value]]:
    """Each stage's rate of detection, and of progress."""
    given = {"gamma": testing.gamma, "sensitivity": 1.0 if sensitivity is None else sensitivity}
    size = len(per_stage(stages, **{name: each if isinstance(each, list) else 1 for name, each in given.items()})[0])
    gammas, shares = (each if isinstance(each, list) else [each] * size for each in given.values())
    rates = [testing.tau] * size
    if antigen_stages is not None:
        early = size - whole("antigen_stages", antigen_stages, size)
        rates[:early] = [testing.tau - testing.antigen()] * early
    return [each * fraction("sensitivity", share) for each, share in zip(rates, shares, strict=True)], gammas
