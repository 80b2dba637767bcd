"""A user's function as a method."""

import inspect
from collections.abc import Callable
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from epicorrect.correction.methods.base import Estimate, Testing
from epicorrect.models.arrays import fraction
from epicorrect.models.voluntary.parameters import RHO
from epicorrect.schemas.errors import DataError, count


def estimate(function: Callable[..., ArrayLike], testing: Testing, /, **parameters: Any) -> Estimate:
    """Call ``function(a, **parameters)`` with rows in the frame's order. If it needs ``rho``, that has a default."""
    panel = testing.panel
    given = {name: panel.restore(each) if isinstance(each, np.ndarray) else each for name, each in parameters.items()}
    if not isinstance(function, np.ufunc):
        signature = inspect.signature(function)
        if "rho" in signature.parameters and signature.parameters["rho"].default is inspect.Parameter.empty:
            given.setdefault("rho", RHO)
        try:
            signature.bind(testing.a, **given)
        except TypeError as error:
            raise DataError(f"The method is called as method(a, **parameters), which fails here: {error}.") from None
    shares = fraction("The ascertainment that the method gives", function(panel.restore(testing.a).copy(), **given))
    if shares.shape not in ((), testing.a.shape):
        raise DataError(
            f"The method must give one value for each of the {len(testing.a):,} rows, not the shape {shares.shape}."
        )
    shares = np.where(np.isnan(testing.a), np.nan, panel.sort(np.broadcast_to(shares, testing.a.shape)))
    if lacking := int((np.isnan(shares) & ~np.isnan(testing.a)).sum()):
        raise DataError(f"The method gave NaN for {count(lacking, 'row')}. Give 0 where it has no estimate.")
    return Estimate(shares)
