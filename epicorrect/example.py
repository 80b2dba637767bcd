"""A simulated outbreak in two invented places, whose true infections are known."""

import numpy as np
import pandas as pd

from epicorrect.models import voluntary

START = pd.Timestamp("2021-01-04")
DAYS = 210
SEED = 2021
WEEKDAY_PATTERN = np.array([1.2, 1.1, 1.05, 1.05, 1.1, 0.8, 0.7])
SURVEY_DAYS = (90, 130, 200)
SURVEY_SIZE = 2000
ANTIBODY_DAYS = 22  # after infection: about 8 days until a case is found, and the usual lag of 14 after that

# Population, R0 without testing, and tests per person per day on days 0, 70, 140 and 210.
PLACES = {
    "Highland (simulated)": (2_000_000, 2.4, (0.02, 0.06, 0.08, 0.04)),
    "Lowland (simulated)": (3_000_000, 2.0, (0.003, 0.008, 0.015, 0.005)),
}


def example_counts() -> pd.DataFrame:
    """Simulated daily counts for two places, one testing far more than the other, with ``true_infections``.

    The outbreak follows equations (1) of Pedersen et al. (2024) at the default ``rho`` and ``gamma``, so it
    shows the method where its assumptions hold. Counts have Poisson noise and a weekly pattern.
    """
    rng = np.random.default_rng(SEED)
    return pd.concat([_place(name, *settings, rng) for name, settings in PLACES.items()], ignore_index=True)


def example_surveys() -> pd.DataFrame:
    """Simulated serosurveys of `example_counts`: random samples over a week, with 95% Wilson intervals."""
    rng = np.random.default_rng(SEED)
    surveys = []
    for name, place in example_counts().groupby("location"):
        infected = (place["true_infections"].cumsum() / place["population"]).to_numpy()
        for day in SURVEY_DAYS:
            found = rng.binomial(SURVEY_SIZE, infected[day - ANTIBODY_DAYS :][:7].mean())
            surveys.append((name, START + pd.Timedelta(days=day), START + pd.Timedelta(days=day + 6), found))
    frame = pd.DataFrame(surveys, columns=["location", "start", "end", "found"])
    found, z = frame.pop("found"), 1.96
    centre = (found + z**2 / 2) / (SURVEY_SIZE + z**2)
    margin = z * np.sqrt(found * (1 - found / SURVEY_SIZE) + z**2 / 4) / (SURVEY_SIZE + z**2)
    return frame.assign(
        prevalence=found / SURVEY_SIZE,
        lower=centre - margin,
        upper=centre + margin,
        n=SURVEY_SIZE,
        study="Simulated survey",
    )


def _place(name: str, population: int, r0: float, testing: tuple[float, ...], rng: np.random.Generator) -> pd.DataFrame:
    knots = np.linspace(0, DAYS, len(testing))
    outbreak = voluntary.simulate(DAYS, r0=r0, tau=lambda day: float(np.interp(day, knots, testing)), seeded=5e-4)
    pattern = np.resize(WEEKDAY_PATTERN, DAYS)
    cases = rng.poisson(population * outbreak.recorded * pattern)
    negatives = rng.poisson(np.interp(np.arange(DAYS), knots, testing) * (population - cases.cumsum()) * pattern)
    return pd.DataFrame(
        {
            "location": name,
            "date": pd.date_range(START, periods=DAYS),
            "cases": cases.astype(float),
            "tests": (cases + negatives).astype(float),
            "population": float(population),
            "true_infections": (population * outbreak.infections).round(),
        }
    )
