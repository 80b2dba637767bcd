"""The papers' mathematics: arrays in, arrays out.

`voluntary`, `isolation`, `saturating` and `next_generation` are public, as far as their ``__all__`` goes.
"""
