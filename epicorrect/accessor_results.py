"""The methods of ``df.testcorr`` that show a corrected frame."""

from collections.abc import Sequence
from typing import Any

import pandas as pd

from epicorrect.accessor_totals import Totals
from epicorrect.accumulation.summary import summarise
from epicorrect.columns import By, Source, gather_corrected, variant


class Results(Totals):
    def summary(
        self,
        *,
        location: str | None = None,
        date: str | None = None,
        cases: str | None = None,
        tests: str | None = None,
        population: Source = None,
        by: By = None,
    ) -> pd.DataFrame:
        """The headline figures of a corrected frame, unrounded, with one row for each series.

        ``cases`` and ``infections`` are totals from ``start`` to ``end``; ``reported`` and ``attack_rate`` are those
        per person; and ``factor`` is infections per reported case (with a ``variant_share``, per case of the
        variant). If the frame has an interval, ``infections``, ``attack_rate`` and ``factor`` have a ``_lower`` and an
        ``_upper``. ``test_rate`` is tests per person per day, on the days with a count up to ``last_test``.
        ``unmeasured`` is the share of infections from rows flagged ``no_tests``, ``cases_exceed_tests`` or
        ``low_testing``, and ``flags`` holds the number of rows with each flag.
        """
        given = {"location": location, "date": date, "cases": cases, "tests": tests, "population": population}
        return summarise(*gather_corrected(self._frame, given, by, whole=True))

    def plot(
        self,
        kind: str | Sequence[str] = "incidence",
        *,
        ax: Any = None,
        surveys: pd.DataFrame | None = None,
        location: str | None = None,
        date: str | None = None,
        cases: str | None = None,
        tests: str | None = None,
        population: Source = None,
        by: By = None,
    ) -> Any:
        """Draw the report's charts of a corrected frame with matplotlib. Up to eight series share a chart, per head.

        Parameters
        ----------
        kind
            ``"incidence"``, ``"totals"``, ``"testing"``, ``"ascertainment"`` or ``"variants"``; a list of
            those; or ``"all"``.
        ax
            The axes to draw on, one for each chart. By default, those of a new figure.
        surveys
            As in `compare`, to be drawn beside the totals.

        Returns
        -------
        The axes; for a list or ``"all"``, an array of them.
        """
        from epicorrect.charts.curves import curves
        from epicorrect.charts.plot import plot

        given: dict[str, Any] = {"location": location, "date": date, "cases": cases, "population": population}
        panel, corrected = gather_corrected(self._frame, given | {"tests": tests}, by, whole=True)
        compared = None if surveys is None else self.compare(surveys, **given, by=by)
        return plot(curves(panel, corrected, compared, variant(self._frame)), kind, ax)
