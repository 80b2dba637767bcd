"""The voluntary-testing model of Pedersen et al. (2024)."""

from epicorrect.correction.methods.base import Estimate, Testing, Value
from epicorrect.models import voluntary
from epicorrect.models.arrays import fraction, whole
from epicorrect.models.voluntary.parameters import STAGES, per_stage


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
    if not isinstance(testing.gamma, list) and sensitivity is None and antigen_stages is None:
        size = STAGES if stages is None else stages
        return Estimate(
            voluntary.ascertainment(testing.a, rho=rho, mu=mu, eta=eta, stages=size),
            lambda: voluntary.found(testing.a, rho=rho, mu=mu, eta=eta, stages=size).by_symptoms,
            bounded=True,
        )

    given = {"gamma": testing.gamma, "sensitivity": 1.0 if sensitivity is None else sensitivity}
    size = len(per_stage(stages, **{name: each if isinstance(each, list) else 1 for name, each in given.items()})[0])
    gammas, shares = (each if isinstance(each, list) else [each] * size for each in given.values())
    rates = [testing.tau] * size
    if antigen_stages is not None:
        early = size - whole("antigen_stages", antigen_stages, size)
        rates[:early] = [testing.tau - testing.antigen()] * early
    taus = [each * fraction("sensitivity", share) for each, share in zip(rates, shares, strict=True)]
    found = voluntary.general_found(taus, gamma=gammas, rho=rho, mu=mu, eta=eta)
    return Estimate((found.by_symptoms + found.by_testing).clip(max=1), lambda: found.by_symptoms, bounded=True)
