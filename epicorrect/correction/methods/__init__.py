"""The ways from testing to ascertainment, one module for each.

A method is a function of `Testing` and of its parameters, by keyword, that gives an `Estimate`. A parameter is a
number or has a value for each row; one that is typed as a list may also be a list of those.
"""

from collections.abc import Callable

from epicorrect.correction.methods import adaptive, gharouni, macdonald, pedersen
from epicorrect.correction.methods.base import Estimate

METHODS: dict[str, Callable[..., Estimate]] = {
    "pedersen": pedersen.estimate,
    "adaptive": adaptive.estimate,
    "gharouni": gharouni.estimate,
    "macdonald": macdonald.estimate,
}
