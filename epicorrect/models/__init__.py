"""The papers' mathematics: arrays in, arrays out.

`voluntary`, `isolation`, `saturating` and `next_generation` are public, as far as their ``__all__`` goes.
"""

from importlib import import_module
from types import ModuleType


def __getattr__(name: str) -> ModuleType:
    if name not in ("voluntary", "isolation", "saturating", "next_generation"):
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    return import_module(f"{__name__}.{name}")
