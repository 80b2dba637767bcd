"""``df.testcorr``: checks arguments and delegates."""

from collections.abc import Sequence
from typing import Any

import pandas as pd

from epicorrect import arguments, schemas
from epicorrect.accessor_results import Results
from epicorrect.accumulation.calibration import Calibration
from epicorrect.columns import (
    ATTRS,
    By,
    Source,
    attach,
    gather,
    gather_counts,
    groups,
    recall,
    remember,
    without_results,
)
from epicorrect.correction import daily, health, intensity, join, standard
from epicorrect.correction.uncertainty import Distribution
from epicorrect.models.voluntary.parameters import GAMMA
from epicorrect.schemas.errors import DataError, some, warn


class Accessor(Results):
    """Correct reported cases for testing. Every method returns a new frame and leaves this one alone.

    Each method finds its columns under their usual names, or under those given as ``date=``, ``cases=``
    and so on; index levels count as columns. Rows form one series for each ``location`` and each value of
    the columns in ``by``. In a chain, later methods use the names that ``correct()`` was given, and
    the groups that `epicorrect.read` was.
    """

    def correct(
        self,
        *,
        rho: Source | Distribution | Calibration = None,
        gamma: Source | Sequence[Source] | Distribution = GAMMA,
        method: arguments.Method = "pedersen",
        interval: float | None = None,
        rho_range: arguments.Range = None,
        gamma_range: arguments.Range = None,
        split: bool = False,
        missing_tests: str = "zero",
        test_window: int = intensity.TEST_WINDOW,
        pool_window: int = intensity.POOL_WINDOW,
        location: str | None = None,
        date: str | None = None,
        cases: str | None = None,
        tests: str | None = None,
        positives: str | None = None,
        variant_share: Source = None,
        deaths: str | None = None,
        median_age: Source = None,
        population: Source = None,
        by: By = None,
        **parameters: Any,
    ) -> pd.DataFrame:
        """Add ``a``, ``ascertainment``, ``infections`` and ``flag`` to each row::

            a             = negative tests per day / people not recently positive / gamma
            ascertainment = 1 - (1 - rho) / (1 + a)**3
            infections    = cases * variant_share / ascertainment

        This multiplies cases by at most ``1 / rho``, so it suits places that test a lot.

        Parameters
        ----------
        rho, gamma
            The share of infections confirmed through symptoms, and the disease stages passed per day: each a
            number or a column. The defaults, 0.5 and 1/3, are those of Pedersen et al. for Denmark. ``gamma``
            may be a list with a rate for each stage, and ``rho`` what `calibrate` gives.
        method, **parameters
            ``"pedersen"``, above, also takes ``mu`` and ``eta`` in place of ``rho``, ``stages``, ``sensitivity``
            and ``antigen_stages``. ``"gharouni"`` takes ``targeting``, ``return_rate``, ``isolation_waiting``,
            ``sensitivity`` and ``recovery_rate``. ``"macdonald"`` needs ``k``, ``k0`` and ``half_saturation``.
            ``"adaptive"`` lets rho follow the data, and suits COVID-19 in 2020-22 wherever testing is scarce.
            A function is called as ``method(a, **parameters)``, and gives the ascertainment.
        interval, rho_range, gamma_range
            With ``interval=0.9``, also add ``infections_lower`` and ``infections_upper``. For ``"pedersen"`` they
            come from 90% ranges, by default 0.3 to 0.7 and 1/4.5 to 1/2, or from ``rho`` and ``gamma`` given as
            distributions of ``scipy.stats``.
        split
            Also add ``found_by_symptoms``, ``found_by_testing`` and ``not_found``, which sum to ``infections``.
        missing_tests
            What to do once tests have been missing for over 14 days: take ``a`` as ``"zero"``, the
            largest correction; give ``"nan"``; or ``"raise"``.
        test_window
            Days over which negative tests are averaged, ending on the row's date.
        pool_window
            Days for which someone who tested positive is taken not to test again.
        location, date, cases, tests, positives, deaths, median_age, variant_share, population
            Column names, if not the usual ones. The last three may be numbers. ``positives`` are the
            positive results among ``tests``, and default to ``cases``. Only ``"adaptive"`` uses deaths and age.
        by
            Columns that tell series apart, beside ``location``.

        References
        ----------
        Pedersen et al. (2024), equation 11, section 3.3.3 and the Discussion.
        """
        arguments.choice("missing_tests", missing_tests, daily.MISSING_TESTS)
        frame = without_results(self._frame, daily.SPLIT if split else ())
        by = groups(frame, by)
        sources: dict[str, Source] = {"location": location, "date": date, "cases": cases, "tests": tests}
        sources |= {"population": population, "positives": positives, "variant_share": variant_share}
        if method == "adaptive":
            sources |= {"deaths": deaths, "median_age": median_age}
        elif deaths is not None or median_age is not None:
            raise DataError("Only the method adaptive uses deaths and median_age.")
        panel, counts = gather_counts(frame, sources, by, antigen=parameters.get("antigen_stages") is not None)
        windows = arguments.windows(test_window, pool_window)
        settings = {"gamma": gamma, **windows, **{name: each for name, each in parameters.items() if each is not None}}
        if deaths is not None and "median_age" not in counts:
            warn("deaths are not used without a median_age, since many deaths may only mean that people are old.")
        calibrated = isinstance(rho, Calibration)
        rho, gamma, unsure = arguments.doubts(panel, rho, settings, interval, (rho_range, gamma_range), method)
        chosen = arguments.method(frame, panel, method, {"rho": rho, **parameters})
        rates = arguments.value(frame, panel, "gamma", gamma, per_stage=True)
        measuring, at_once = {"missing_tests": missing_tests, **windows}, calibrated or callable(method)
        request = daily.Request(*chosen, rates, measuring, unsure, split, calibrated, at_once)
        daily.require_values(counts)
        result = attach(frame, daily.correct(panel, counts, request))
        remember(result, counts, sources, by)
        return result

    def standardise(
        self,
        *,
        reference_tests: Source = None,
        exponent: Source = standard.EXPONENT,
        location: str | None = None,
        date: str | None = None,
        cases: str | None = None,
        tests: str | None = None,
        population: Source = None,
        by: By = None,
    ) -> pd.DataFrame:
        """Add ``standardised_cases``, SSI's test-adjusted count: ``cases * (reference_tests / tests) ** exponent``.

        It is an index for comparing days and places, not a count of infections. ``reference_tests`` is for one
        row, and by default one test per 100 people for each day that the row covers. The default ``exponent``,
        0.7, is attributed to SSI, and is known to us only second-hand.
        """
        frame = self._frame
        sources = recall(
            frame, {"location": location, "date": date, "cases": cases, "tests": tests, "population": population}
        )
        needed = ["date", "cases", "tests", *(["population"] if reference_tests is None else [])]
        panel, counts = gather(frame, schemas.COUNTS, sources, groups(frame, by), needed)
        reference = (
            None if reference_tests is None else arguments.value(frame, panel, "reference_tests", reference_tests)
        )
        return attach(
            frame, standard.standardise(panel, counts, reference, arguments.value(frame, panel, "exponent", exponent))
        )

    def join_tests(
        self, other: pd.DataFrame, *, location: str | None = None, date: str | None = None, by: By = None
    ) -> pd.DataFrame:
        """Take ``tests`` from another frame of counts, and ``population`` and ``median_age`` where this lacks them.

        Either frame may be daily or weekly: tests are spread over the days they cover and summed over the
        days of each row here. Tests that this frame already has are replaced. ``location`` and ``date`` name this
        frame's columns; ``other`` has the usual names.
        """
        if not isinstance(other, pd.DataFrame):
            raise DataError(f"join_tests takes a DataFrame, not {type(other).__name__}. Use epicorrect.read() first.")
        if "tests" not in other:
            raise DataError(f"The source of tests has no tests column. Columns found: {some(other.columns, 15)}.")
        panel, _ = gather(
            self._frame, schemas.COUNTS, {"location": location, "date": date}, groups(self._frame, by), ["date"]
        )
        theirs = dict.fromkeys(("date", "cases", *join.ABOUT_TESTS, *join.ABOUT_PLACES))
        shared = [name for name in panel.keys.columns if name in other]
        joined = join.join_tests(panel, *gather(other, schemas.COUNTS, theirs, shared, ["date"]))
        if not panel.told_apart_by(shared):
            lacking = [name for name in panel.keys.columns if name not in shared]
            raise DataError(
                f"The source of tests has no column {some(lacking)}, so its tests would count more than once."
            )
        for name in joined.columns.intersection(self._frame.columns).intersection(list(join.ABOUT_PLACES)):
            joined[name] = self._frame[name].reset_index(drop=True).fillna(joined[name])
        stale = [name for name in join.ABOUT_TESTS if name not in joined]
        return attach(self._frame.drop(columns=stale, errors="ignore"), joined)

    def check(
        self,
        *,
        location: str | None = None,
        date: str | None = None,
        cases: str | None = None,
        tests: str | None = None,
        population: Source = None,
        by: By = None,
    ) -> pd.DataFrame:
        """Describe each series: its span, cadence, total cases, test coverage and flags.

        ``flags`` holds the number of rows that ``correct()`` would give each flag at its defaults. Only
        dates are required. For a frame from `epicorrect.read`, the columns ``layout``, ``encoding`` and
        ``date_order`` say how the file was understood.
        """
        sources: dict[str, Source] = {"date": date, "cases": cases, "tests": tests, "population": population}
        sources = recall(self._frame, sources | {"location": location, "positives": None, "tests_unit": None})
        table = health.check(*gather(self._frame, schemas.COUNTS, sources, groups(self._frame, by), ["date"]))
        understood = self._frame.attrs.get(ATTRS, {}).get("source", {})
        return table.assign(**{name: understood.get(name) for name in ("layout", "encoding", "date_order")})
