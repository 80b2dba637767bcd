"""From counts to daily testing intensity, ascertainment and infections. Internal: use ``df.testcorr``."""
