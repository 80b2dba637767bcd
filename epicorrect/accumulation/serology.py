"""What each serosurvey should have found, if the estimate were right."""

import numpy as np
import pandas as pd

from epicorrect.accumulation.sampling import Assay, Sampling
from epicorrect.accumulation.totals import warn_if_incomplete
from epicorrect.schemas.errors import survey_names, warn
from epicorrect.schemas.panel import Panel

STALE = ("estimate_lower", "estimate_upper")  # an earlier comparison's, which this one may not replace
FAR_OFF = 30  # times


def compare(panel: Panel, corrected: pd.DataFrame, surveys: pd.DataFrame, assay: Assay) -> pd.DataFrame:
    """``reported``, ``estimate``, ``ratio``, ``within`` and any interval, in the surveys' order."""
    from epicorrect.schemas.frames import has_sound_interval

    cases, infections, population = (panel.floats(corrected[name]) for name in ("cases", "infections", "population"))
    warn_if_incomplete(panel, cases, infections)
    sampling = Sampling.of(panel, surveys, cases, infections, population)
    estimate, prevalence = sampling.result(infections, assay), surveys["prevalence"].to_numpy()
    ratio = estimate / np.where(prevalence > 0, prevalence, np.nan)
    if (far := (ratio > FAR_OFF) | (ratio < 1 / FAR_OFF)).any():
        warn(
            f"The estimate is over {FAR_OFF} times off the survey ({survey_names(surveys[far])}). Either testing is "
            "too low for this method, or the prevalence is in the wrong unit: 0.68 means 68%."
        )
    if (over := estimate > assay.sensitivity).any():
        warn(
            f"The estimate is more than any survey could find ({survey_names(surveys[over])}). Allow for second "
            "infections with reinfection=True (--reinfection)."
        )
    lower, upper = surveys.reindex(columns=["lower", "upper"]).to_numpy().T
    undecided = np.isnan(estimate + lower + upper) | ~has_sound_interval(surveys).to_numpy()
    within = pd.arrays.BooleanArray((lower <= estimate) & (estimate <= upper), undecided)
    table = pd.DataFrame({"reported": sampling.share(cases), "estimate": estimate, "ratio": ratio, "within": within})
    for end in ("lower", "upper"):
        if f"infections_{end}" in corrected:
            table[f"estimate_{end}"] = sampling.result(panel.floats(corrected[f"infections_{end}"]), assay)
    return table
