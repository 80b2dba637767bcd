"""What a method gets, and what it gives."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property

import numpy as np
import pandas as pd

from epicorrect.correction.uncertainty import Interval
from epicorrect.correction.uncertainty import Value as Value
from epicorrect.schemas.panel import Floats, Mask, Panel


@dataclass(frozen=True)
class Testing:
    """Voluntary testing on each row. Arrays are in the panel's order."""

    panel: Panel
    counts: pd.DataFrame
    cases: Floats  # with revisions absorbed
    tau: Floats  # negative tests per day for each person not recently positive
    untested: Mask  # rows whose tau is not a measurement
    window: int  # the days over which tau is averaged
    gamma: Value | list[Value]
    antigen: Callable[[], Floats]  # the part of tau that is antigen tests

    @cached_property
    def a(self) -> Floats:
        """Tau times the mean length of a stage."""
        if isinstance(self.gamma, list):
            return np.asarray(self.tau * sum(1 / each for each in self.gamma) / max(len(self.gamma), 1))
        return self.tau / self.gamma


@dataclass(frozen=True)
class Estimate:
    """Shares of each row's infections."""

    ascertainment: Floats
    by_symptoms: Callable[[], Floats] | None = None  # if the method knows how cases were found
    bounds: Callable[[Interval], tuple[Floats, Floats]] | None = None  # the least and the greatest ascertainment
    capped: bool = False  # whether it stays near 1/rho as testing vanishes, which low_testing warns of
