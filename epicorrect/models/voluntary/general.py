"""Ascertainment and R0 with rates for each stage. The package's docstring defines the arguments."""

from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from epicorrect.models import next_generation
from epicorrect.models.arrays import FloatArray, floats, fraction, positive, rate
from epicorrect.models.voluntary.parameters import GAMMA, PerStage, Share, per_stage, symptoms, whole_course


class Found(NamedTuple):
    """The shares of all infections that are recorded, by how."""

    by_symptoms: FloatArray
    by_testing: FloatArray


class Matrices(NamedTuple):
    """The arguments of `epicorrect.models.next_generation`, over E, the latent stages, P, A, I and Q."""

    transmission: FloatArray
    transition: FloatArray
    exits: FloatArray  # recovered after symptoms and a test, after a voluntary test, and unrecorded
    entry: FloatArray


def general_found(
    tau: PerStage, *, gamma: PerStage = GAMMA, rho: Share = None, mu: Share = None, eta: Share = None
) -> Found:
    """The shares found by symptoms and by testing. Each stage is passed unseen with ``gamma / (gamma + tau)``.

    References
    ----------
    Pedersen et al. (2024), equations 14 and 40.
    """
    mu, eta = symptoms(rho, mu, eta)
    taus, gammas = per_stage(tau=tau, gamma=gamma)
    unseen, tested = np.ones(()), np.zeros(())
    for testing, progress in zip(taus[:-1], gammas[:-1], strict=True):
        unseen, tested = unseen * progress / (progress + testing), tested + unseen * testing / (progress + testing)
    tested = tested + unseen * (1 - mu) * taus[-1] / (gammas[-1] + taus[-1])
    return Found(*map(floats, np.broadcast_arrays(unseen * mu * eta, tested)))


def general_ascertainment(
    tau: PerStage, *, gamma: PerStage = GAMMA, rho: Share = None, mu: Share = None, eta: Share = None
) -> FloatArray:
    """Share of infections that get recorded: ``1 - (1 - rho) * product(gamma / (gamma + tau))`` over the stages.

    The authors' slides give A a recovery rate of its own: ``gamma=[gamma, gamma, nu]``.

    References
    ----------
    Pedersen et al. (2024), equation 13.
    """
    parts = general_found(tau, gamma=gamma, rho=rho, mu=mu, eta=eta)
    return floats(np.minimum(parts.by_symptoms + parts.by_testing, 1))


def general_r0(
    beta: ArrayLike,
    tau: PerStage,
    *,
    gamma: PerStage = GAMMA,
    rho: Share = None,
    mu: Share = None,
    eta: Share = None,
    delay: ArrayLike = 0,
    leak_symptomatic: ArrayLike = 0,
    leak_quarantined: ArrayLike = 0,
    recovery_rate: Share = None,
) -> FloatArray:
    """R0 with testing, from the next-generation matrix: ``beta`` times the days spent infectious and at large.

    Other arguments are as in `matrices`.

    References
    ----------
    Pedersen et al. (2024), equation 12, and equations 39 and 40 of the August draft.
    """
    delay, (taus, gammas) = fraction("delay", delay), whole_course(tau, gamma)

    def at(share: FloatArray) -> FloatArray:
        model = matrices(
            beta,
            [share * each for each in taus],
            gamma=gammas,
            rho=rho,
            mu=mu,
            eta=eta,
            leak_symptomatic=leak_symptomatic,
            leak_quarantined=leak_quarantined,
            recovery_rate=recovery_rate,
        )
        return next_generation.reproduction_number(model.transmission, model.transition)

    return floats(delay * at(np.zeros(())) + (1 - delay) * at(1 - delay))


def matrices(
    beta: ArrayLike,
    tau: PerStage,
    *,
    gamma: PerStage = GAMMA,
    rho: Share = None,
    mu: Share = None,
    eta: Share = None,
    leak_symptomatic: ArrayLike = 0,
    leak_quarantined: ArrayLike = 0,
    recovery_rate: Share = None,
) -> Matrices:
    """The model with any number of stages, as ``transmission``, ``transition``, ``exits`` and ``entry``.

    The exits are: found by symptoms, found by testing, and never found.

    Parameters
    ----------
    beta
        People infected per day by someone in P or A.
    leak_symptomatic, leak_quarantined
        How infectious I and Q remain, from 0 (perfect quarantine) to 1: the paper's q_I and q_Q.
    recovery_rate
        The daily rate of leaving I and Q. By default, that of A.

    References
    ----------
    Pedersen et al. (2024), equations 15 and 16, and section 3.1.2.
    """
    (mu, eta), (taus, gammas), beta = symptoms(rho, mu, eta), whole_course(tau, gamma), rate("beta", beta)
    leaks = fraction("leak_symptomatic", leak_symptomatic), fraction("leak_quarantined", leak_quarantined)
    recovery = gammas[-1] if recovery_rate is None else positive("recovery_rate", recovery_rate)
    shape = np.broadcast_shapes(*(each.shape for each in (mu, eta, beta, recovery, *leaks, *taus, *gammas)))
    size = len(taus) + 3
    p, a, i, q = range(size - 4, size)
    transmission, transition = np.zeros((2, *shape, size, size))
    exits = np.zeros((*shape, 3, size))

    for stage, (testing, progress) in enumerate(zip([np.zeros(()), *taus], [gammas[0], *gammas], strict=True)):
        transition[..., stage, stage] = progress + testing
        transition[..., q, stage] = -testing
        if stage < p:
            transition[..., stage + 1, stage] = -progress
    transition[..., a, p], transition[..., i, p] = -(1 - mu) * gammas[-2], -mu * gammas[-2]
    transition[..., i, i] = transition[..., q, q] = recovery
    transmission[..., 0, p] = transmission[..., 0, a] = beta
    transmission[..., 0, i], transmission[..., 0, q] = beta * leaks[0], beta * leaks[1]
    exits[..., 0, i], exits[..., 1, q] = eta * recovery, recovery
    exits[..., 2, i], exits[..., 2, a] = (1 - eta) * recovery, gammas[-1]
    return Matrices(transmission, transition, exits, np.eye(size)[0])
