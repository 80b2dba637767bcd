"""R0 and the fate of an infection, for any compartment model.

Near the disease-free state, the infected compartments change as ``dx/dt = (F - V) x``. In both matrices, column
``j`` is what compartment ``j`` gives rise to. They may be stacked along any leading axes, which broadcast.

References
----------
van den Driessche and Watmough (2002) and Diekmann et al. (2010), as used in section 3.1 of Pedersen et al. (2024).
"""

import numpy as np
from numpy.typing import ArrayLike

from epicorrect.models.arrays import FloatArray, floats, rate
from epicorrect.schemas.exceptions import DataError

__all__ = ["exit_probabilities", "reproduction_number"]


def reproduction_number(transmission: ArrayLike, transition: ArrayLike) -> FloatArray:
    """R0: the spectral radius of ``F @ inv(V)``.

    Parameters
    ----------
    transmission
        F: the daily rate at which someone in compartment ``j`` causes new infections in compartment ``i``.
    transition
        V: the total rate of leaving each compartment on the diagonal, and minus the rate from ``j`` to ``i`` off it.
    """
    stays = _stays(transition)
    generations = _fitting("transmission", transmission, stays.shape[-2:]) @ stays
    unknown = np.isnan(generations).any(axis=(-2, -1))
    return floats(np.where(unknown, np.nan, np.abs(np.linalg.eigvals(np.nan_to_num(generations))).max(axis=-1)))


def exit_probabilities(transition: ArrayLike, exits: ArrayLike, entry: ArrayLike) -> FloatArray:
    """The chance that an infection ends by each exit: ``exits @ inv(V) @ entry``, along the last axis.

    Parameters
    ----------
    transition
        V, as in `reproduction_number`.
    exits
        A row for each way out of the infected compartments, with its daily rate from each compartment.
    entry
        The share of new infections that begin in each compartment.
    """
    stays = _stays(transition)
    size = stays.shape[-1:]
    rates, shares = np.atleast_2d(_fitting("exits", exits, size)), _fitting("entry", entry, size)
    if (np.abs(shares.sum(axis=-1) - 1) > 1e-9).any():
        raise DataError("entry must hold shares that add up to 1.")
    matrix = np.asarray(transition, np.float64)
    if (rates > (matrix.sum(axis=-2) + 1e-9 * np.abs(matrix).max(axis=-2))[..., None, :]).any():
        raise DataError("An exit is faster than transition lets anyone leave the infected compartments.")
    ends = rates @ stays @ shares[..., None]
    return floats(ends[..., 0])


def _stays(transition: ArrayLike) -> FloatArray:
    """The days that someone now in compartment ``j`` will spend in compartment ``i``."""
    matrix = np.asarray(transition, np.float64)
    if matrix.ndim < 2 or matrix.shape[-1] != matrix.shape[-2]:
        raise DataError(f"transition must be a square matrix, not of shape {matrix.shape}.")
    if (np.where(np.eye(matrix.shape[-1], dtype=bool), -matrix, matrix) > 0).any():
        raise DataError("transition must be positive on its diagonal and negative off it. If it is Sigma, negate it.")
    if (matrix.sum(axis=-2) < -1e-9 * np.abs(matrix).max(axis=-2)).any():
        raise DataError("In transition, more arrives from a compartment than leaves it. Is the matrix transposed?")
    try:
        return floats(np.linalg.inv(matrix))
    except np.linalg.LinAlgError:
        raise DataError(
            "transition is singular: some infections never end. Leave out compartments with no exit."
        ) from None


def _fitting(name: str, values: ArrayLike, shape: tuple[int, ...]) -> FloatArray:
    array = rate(name, values)
    if array.shape[-len(shape) :] != shape:
        raise DataError(f"{name} has the shape {array.shape}, which does not fit {shape[0]} compartments.")
    return array
