"""Running totals, and their comparison with serology. Internal: use ``df.testcorr``."""
