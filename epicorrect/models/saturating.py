"""Ascertainment that saturates with testing."""

from numpy.typing import ArrayLike

from epicorrect.models.arrays import FloatArray, floats, fraction, positive, rate

__all__ = ["ascertainment"]


def ascertainment(tau: ArrayLike, *, k: ArrayLike, k0: ArrayLike, half_saturation: ArrayLike) -> FloatArray:
    """Share of infections that get recorded: ``k * tau / (half_saturation + tau) + k0``.

    Parameters
    ----------
    tau
        Tests per person per day.
    k0, k
        The share recorded without testing, and the most that testing adds.
    half_saturation
        The ``tau`` at which testing adds half of ``k``.

    References
    ----------
    Macdonald et al. (2021), as given in the Discussion of Pedersen et al. (2024), which has no values for it.
    """
    tau, k, k0 = rate("tau", tau), fraction("k", k), fraction("k0", k0)
    fraction("k + k0", (k + k0).round(12))
    return floats(k * tau / (positive("half_saturation", half_saturation) + tau) + k0)
