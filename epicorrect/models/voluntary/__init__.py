"""The voluntary-testing model.

An infection passes through E (exposed), L (latent) and P (presymptomatic), and then I (symptomatic, isolated) or
A (asymptomatic). P and A infect others. A voluntary test finds L, P and A, who go into quarantine, Q.

These arguments mean the same everywhere, and all but ``stages`` broadcast:

a
    Voluntary tests per person per disease stage, ``tau / gamma``.
r0
    R0 without voluntary testing.
rho
    Share of infections confirmed through symptoms. The default, 0.5, is the value that Pedersen et al. assume for
    Denmark, where anyone could get a test.
mu, eta
    In place of ``rho``: the share who get symptoms, and the share of those who get tested. The rest isolate unseen.
stages
    How many stages a test detects, counted back from A: 3 for the paper's test of high sensitivity, 2 for medium
    and 1 for low. Any beyond 3 are further latent stages.
delay
    The wait for a result, as a share of the whole course of infection, ``4 / gamma`` days.
tau, gamma
    In the general form, the daily rates of testing and of progress: one number, or a list with a value for each
    detectable stage, such as ``[L, P, A]``.

References
----------
Pedersen, Berrig, Tekeli, Röst and Andreasen (2024), "What you saw is what you got? Correcting reported incidence
data for testing intensity", preprint of 10 September. "The August draft" is its earlier version.
"""

from epicorrect.models.voluntary.dynamics import Outbreak, simulate
from epicorrect.models.voluntary.general import Found, general_ascertainment, general_found, general_r0, matrices
from epicorrect.models.voluntary.reduced import ascertainment, found, reproduction_number, testing_to_control
from epicorrect.models.voluntary.sensitivity import (
    approximate_exchange_rate,
    exchange_rate,
    latent_reduction,
    stage_rates,
)
from epicorrect.models.voluntary.size import (
    final_size,
    observed_size,
    observed_slope,
    r0_behind,
    rising_threshold,
    size_behind,
    testing_for_same_size,
    true_size,
)

__all__ = [
    "Found",
    "Outbreak",
    "approximate_exchange_rate",
    "ascertainment",
    "exchange_rate",
    "final_size",
    "found",
    "general_ascertainment",
    "general_found",
    "general_r0",
    "latent_reduction",
    "matrices",
    "observed_size",
    "observed_slope",
    "r0_behind",
    "reproduction_number",
    "rising_threshold",
    "simulate",
    "size_behind",
    "stage_rates",
    "testing_for_same_size",
    "testing_to_control",
    "true_size",
]
