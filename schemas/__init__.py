"""What a valid frame is: the pandera schemas, and the errors and place names that every stage shares.

``COUNTS``, ``CORRECTED`` and ``SURVEYS`` are public; the submodules are not.

>>> from epicorrect.schemas import COUNTS
>>> checked = COUNTS.validate(frame)  # doctest: +SKIP
"""

from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from epicorrect.schemas.frames import CORRECTED, COUNTS, SURVEYS

__all__ = ["CORRECTED", "COUNTS", "SURVEYS"]


def __getattr__(name: str) -> object:
    # pandera takes almost as long to import as pandas, so it waits until a schema is used.
    if name not in __all__:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    from epicorrect.schemas import frames

    return getattr(frames, name)
