"""The methods of ``df.testcorr`` that add infections up, and set them beside surveys."""

from collections.abc import Sequence

import numpy as np
import pandas as pd

from epicorrect import arguments
from epicorrect.accumulation import fitting, serology, totals
from epicorrect.accumulation.calibration import Calibration
from epicorrect.accumulation.sampling import Assay
from epicorrect.columns import By, Source, attach, gather_corrected, gather_counts, groups, recall
from epicorrect.correction import daily, intensity
from epicorrect.correction.methods import pedersen
from epicorrect.correction.tally import Tally
from epicorrect.models.voluntary.parameters import GAMMA, per_stage
from epicorrect.schemas.panel import Floats


class Totals:
    def __init__(self, frame: pd.DataFrame) -> None:
        self._frame = frame

    def accumulate(
        self,
        *,
        location: str | None = None,
        date: str | None = None,
        cases: str | None = None,
        population: Source = None,
        by: By = None,
    ) -> pd.DataFrame:
        """Add ``cumulative_cases``, ``cumulative_infections`` and ``attack_rate`` to a corrected frame.

        Totals run from each series' first row, and pass over missing values. ``attack_rate`` is
        infections per person, a fraction; a second infection counts again. If the frame has an interval, so
        do the totals of infections, as ``attack_rate_lower`` and so on.
        """
        given = {"location": location, "date": date, "cases": cases, "population": population}
        return attach(self._frame, totals.accumulate(*gather_corrected(self._frame, given, by)))

    def compare(
        self,
        surveys: pd.DataFrame,
        *,
        sensitivity: float | str | None = None,
        specificity: float | str | None = None,
        half_life: float | str | None = None,
        reinfection: bool = False,
        location: str | None = None,
        date: str | None = None,
        cases: str | None = None,
        population: Source = None,
        by: By = None,
    ) -> pd.DataFrame:
        """Set a corrected frame beside serosurveys, one row for each survey.

        Adds ``reported`` and ``estimate``, the cases and infections per person from the survey's ``since``
        to ``lag_days`` before sampling, averaged over its ``start`` to ``end``; ``ratio``, the estimate over
        the prevalence; ``within``, whether the estimate is between ``lower`` and ``upper``; and
        ``estimate_lower`` and ``estimate_upper`` if the frame has an interval.

        Without ``since``, the count starts with the data, which must then begin before the outbreak.
        A survey outside the data gets missing values and a warning.

        Parameters
        ----------
        sensitivity, specificity
            The assay's, for a prevalence that is not adjusted for them already. A number, or a column of ``surveys``.
        half_life
            Days in which half of those with antibodies lose them. A number, or a column of ``surveys``.
        reinfection
            Let infections strike those who have antibodies too, so that the estimate cannot pass 100%.
        """
        from epicorrect.schemas.frames import usable_surveys

        given = {"location": location, "date": date, "cases": cases, "population": population}
        panel, corrected = gather_corrected(self._frame, given, by)
        checked = usable_surveys(surveys).drop(columns=list(serology.STALE), errors="ignore")
        assay = Assay.of(
            checked, sensitivity=sensitivity, specificity=specificity, half_life=half_life, reinfection=reinfection
        )
        return attach(checked, serology.compare(panel, corrected, checked, assay))

    def calibrate(
        self,
        surveys: pd.DataFrame,
        *,
        rho_range: tuple[float, float] = fitting.PRIOR_RANGE,
        interval: float = 0.9,
        sensitivity: float | str | None = None,
        specificity: float | str | None = None,
        half_life: float | str | None = None,
        reinfection: bool = False,
        gamma: float | Sequence[float] = GAMMA,
        stages: int | None = None,
        antigen_stages: int | None = None,
        missing_tests: str = "zero",
        test_window: int = intensity.TEST_WINDOW,
        pool_window: int = intensity.POOL_WINDOW,
        location: str | None = None,
        date: str | None = None,
        cases: str | None = None,
        tests: str | None = None,
        positives: str | None = None,
        variant_share: Source = None,
        population: Source = None,
        by: By = None,
    ) -> Calibration:
        """Fit rho for each series of counts to its own surveys. Use the result as ``correct(rho=...)``.

        Surveys weigh by their precision, from ``lower`` and ``upper`` or else ``n``. Where they are few or
        vague, rho is shrunk toward the middle of ``rho_range``, the prior's 90% range. ``interval`` is the
        probability that the fitted interval holds. Other arguments are as in `compare` and `correct`.
        """
        from epicorrect.schemas.frames import usable_surveys

        frame, checked = self._frame, usable_surveys(surveys)
        assay = Assay.of(
            checked, sensitivity=sensitivity, specificity=specificity, half_life=half_life, reinfection=reinfection
        )
        sources: dict[str, Source] = {"location": location, "date": date, "cases": cases, "tests": tests}
        sources = recall(
            frame, sources | {"population": population, "positives": positives, "variant_share": variant_share}
        )
        panel, counts = gather_counts(frame, sources, groups(frame, by), antigen=antigen_stages is not None)
        per_stage(gamma=gamma)  # numbers only: a saved calibration cannot refer to a column
        rates, windows = np.asarray(gamma, float).tolist(), arguments.windows(test_window, pool_window)
        arguments.choice("missing_tests", missing_tests, daily.MISSING_TESTS)
        daily.require_values(counts)
        testing, measured = daily.prepare(panel, counts, gamma=rates, missing_tests=missing_tests, **windows)
        tally = Tally(panel)
        tally.add(panel.whole(), testing, measured, {})
        tally.warn(missing_tests)

        def infections_at(rho: float) -> Floats:
            estimate = pedersen.estimate(testing, rho=rho, stages=stages, antigen_stages=antigen_stages)
            return daily.infections_from(testing, estimate.ascertainment)

        chosen = {
            name: int(each) for name, each in {"stages": stages, "antigen_stages": antigen_stages}.items() if each
        }
        prior, settings = arguments.limits("rho", rho_range), {"gamma": rates, **windows, **chosen}
        return fitting.calibrate(
            panel, counts, infections_at, checked, assay, prior_range=prior, interval=interval, settings=settings
        )
