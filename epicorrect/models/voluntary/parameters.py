"""The model's defaults, and the two ways of giving symptoms and stages."""

from collections.abc import Sequence
from numbers import Real

import numpy as np
from numpy.typing import ArrayLike

from epicorrect.models.arrays import MAX_STAGES, FloatArray, fraction, positive, rate, whole
from epicorrect.schemas.exceptions import DataError

RHO = 0.5
GAMMA = 1 / 3
STAGES = 3

Share = ArrayLike | None
PerStage = float | Sequence[ArrayLike]


def symptoms(rho: Share, mu: Share, eta: Share) -> tuple[FloatArray, FloatArray]:
    """``mu`` and ``eta``. The main model is the extension with ``mu = rho`` and ``eta = 1``."""
    if mu is None and eta is None:
        return fraction("rho", RHO if rho is None else rho), np.ones(())
    if rho is not None or mu is None or eta is None:
        raise DataError("Give either rho, or both mu and eta. At low testing, rho is about mu * eta.")
    return fraction("mu", mu), fraction("eta", eta)


def per_stage(stages: int | None = None, **given: PerStage) -> list[list[FloatArray]]:
    """Each argument as a list with a value for every stage. Only ``gamma`` must be above 0."""
    lengths = {name: len(value) for name, value in given.items() if isinstance(value, list | tuple)}
    if odd := [name for name, value in given.items() if name not in lengths and not isinstance(value, Real)]:
        raise DataError(f"{odd[0]} must be one number, or a list with a number or an array for each stage.")
    if stages is not None:
        lengths["stages"] = whole("stages", stages, MAX_STAGES)
    if len(set(lengths.values())) > 1:
        raise DataError(f"The number of stages differs: {', '.join(f'{n} in {name}' for name, n in lengths.items())}.")
    size = whole("The number of stages", next(iter(lengths.values()), STAGES), MAX_STAGES)
    return [
        [
            (positive if name == "gamma" else rate)(name, each)
            for each in (value if isinstance(value, Sequence) else [value] * size)
        ]
        for name, value in given.items()
    ]


def whole_course(
    tau: PerStage, gamma: PerStage, stages: int | None = None
) -> tuple[list[FloatArray], list[FloatArray]]:
    """``tau`` and ``gamma`` for L, P and A at least. A stage that no test detects is passed all the same."""
    taus, gammas = per_stage(stages, tau=tau, gamma=gamma)
    unseen = max(STAGES - len(taus), 0)
    return [np.zeros(())] * unseen + taus, gammas[:1] * unseen + gammas
