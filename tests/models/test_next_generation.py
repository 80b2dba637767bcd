import numpy as np
import pytest

from epicorrect import DataError
from epicorrect.models.next_generation import exit_probabilities, reproduction_number
from tests.helpers import same

# Exposed, then infectious; either may die, at 0.1 a day.
TRANSITION = np.array([[0.5, 0], [-0.4, 0.35]])


def test_seir_with_deaths():
    same(reproduction_number([[[0, 0.7], [0, 0]], [[0, 1.4], [0, 0]]], TRANSITION), [1.6, 3.2])
    same(exit_probabilities(TRANSITION, [[0, 0.25], [0.1, 0.1]], [1, 0]), [4 / 7, 3 / 7])


def test_host_and_vector():
    same(reproduction_number([[0, 2], [1, 0]], np.diag([0.5, 1])), 2)


@pytest.mark.parametrize(
    ("transition", "message"),
    [
        (-TRANSITION, "negate"),
        (TRANSITION.T, "transposed"),
        (np.diag([1, 0]), "singular"),
        (np.eye(3), "does not fit"),
        ([1, 2], "square"),
    ],
)
def test_bad_matrices(transition, message):
    with pytest.raises(DataError, match=message):
        reproduction_number(np.ones((2, 2)), transition)


@pytest.mark.parametrize(
    ("exits", "entry", "message"), [([0, 0.9], [1, 0], "faster"), ([0, 0.25], [1, 1], "add up to 1")]
)
def test_no_probability_above_one(exits, entry, message):
    with pytest.raises(DataError, match=message):
        exit_probabilities(TRANSITION, exits, entry)
