"""The testing-and-isolation model.

Susceptible, infectious and recovered people (S, I, R) are each untested (u), waiting for a negative (n) or a
positive (p) result, or confirmed (c). Those who wait or are confirmed isolate in part.

These arguments mean the same everywhere, and broadcast:

intensity
    Tests per person per day: the paper's rho, which is not that of Pedersen et al. It must be below ``return_rate``.
return_rate
    Omega: one over the days that a result takes.
isolation_waiting, isolation_confirmed
    Theta_w and theta_c: the share of contacts that is avoided while waiting, and once confirmed.
targeting
    w_I / w_S: how many times as often the infectious are tested as the susceptible. 1 is random testing.
sensitivity
    p_I: the chance that an infectious person's test is positive.
recovery_rate
    Gamma, per day. The default, 1/3, is from the paper's table 1.
r0
    R0 without testing, ``beta / gamma``.

References
----------
Gharouni, Abdelmalek, Earn, Dushoff and Bolker (2021), arXiv:2107.08259. Equation numbers are those of the draft
of May 2021.
"""

from epicorrect.models.isolation.control import (
    ascertainment,
    cheap_test_advantage,
    disease_free_state,
    r0_reduction,
    reproduction_number,
    worst_return_rate,
)
from epicorrect.models.isolation.dynamics import Outbreak, simulate

__all__ = [
    "Outbreak",
    "ascertainment",
    "cheap_test_advantage",
    "disease_free_state",
    "r0_reduction",
    "reproduction_number",
    "simulate",
    "worst_return_rate",
]
