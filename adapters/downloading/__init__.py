"""From an address to bytes, through a cache that holds only what was read without error."""
