import pytest

from epicorrect import DataError
from epicorrect.schemas.places import find

HELD = ["DNK", "NAM", "GRC", "CIV", "XKX", "København"]


@pytest.mark.parametrize(
    ("typed", "place"),
    [
        ("DNK", "DNK"),
        ("dk", "DNK"),
        (" denmark", "DNK"),
        ("NA", "NAM"),
        ("EL", "GRC"),
        ("cote d'ivoire", "CIV"),
        ("Kosovo", "XKX"),
        ("copenhagen", "København"),
    ],
)
def test_codes_and_names(typed, place):
    assert find([typed], HELD) == [place]


def test_a_state_is_not_taken_for_a_country():
    assert find(["CA"], ["CA", "CAN"]) == ["CA"]


@pytest.mark.parametrize(
    ("typed", "message"), [("Danmark", r"Did you mean Denmark \(DNK\)"), ("Sweden", "no rows for Sweden")]
)
def test_a_miss_is_explained(typed, message):
    with pytest.raises(DataError, match=message):
        find([typed], HELD)
