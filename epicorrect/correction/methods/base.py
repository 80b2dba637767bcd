"""What a method gets, and what it gives."""

from collections.abc import Callable
from dataclasses import dataclass

from epicorrect.schemas.panel import Floats, Panel

Value = float | Floats


@dataclass(frozen=True)
class Testing:
    """Voluntary testing on each row, in the panel's order."""

    panel: Panel
    tau: Floats  # negative tests per day for each person not recently positive
    gamma: Value | list[Value]
    a: Floats  # tau times the mean length of a stage
    antigen: Callable[[], Floats]  # the part of tau that is antigen tests


@dataclass(frozen=True)
class Estimate:
    """Shares of each row's infections."""

    ascertainment: Floats
    by_symptoms: Callable[[], Floats] | None = None  # if the method knows how cases were found
    bounded: bool = False  # whether it stays near 1/rho as testing vanishes, which low_testing warns of
