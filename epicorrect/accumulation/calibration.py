"""A fitted rho for each place, and its JSON file."""

import json
import os
from dataclasses import dataclass
from pathlib import Path
from typing import Any, Self

import numpy as np
import pandas as pd

from epicorrect.atomic import write_file
from epicorrect.correction.join import match_series
from epicorrect.correction.uncertainty import Spread, between, odds, z_of
from epicorrect.models.voluntary.parameters import STAGES
from epicorrect.schemas.errors import DataError, count, show, some, warn
from epicorrect.schemas.panel import Floats, Panel

FORMAT, VERSION = "epicorrect calibration", 1
FITTED = ["rho", "lower", "upper"]
DATES = ("start", "end", "since")


@dataclass(frozen=True, eq=False)
class Calibration:
    """What ``df.testcorr.calibrate()`` gives, and ``correct(rho=...)`` takes.

    Attributes
    ----------
    table
        A row for each series with surveys: its place and groups, ``rho``, its interval from ``lower`` to
        ``upper``, and the number of ``surveys``.
    residuals
        A row for each survey: the ``estimate`` at that rho, the ``residual`` (prevalence less estimate), its
        ``weight`` among the place's surveys, and whether any rho ``explains`` it.
    interval
        The probability that the interval holds.
    prior
        ``rho``, ``lower`` and ``upper`` for a place without surveys.
    settings
        The model's other arguments, which ``correct()`` must be given too.
    """

    table: pd.DataFrame
    residuals: pd.DataFrame
    interval: float
    prior: dict[str, float]
    settings: dict[str, Any]

    def __repr__(self) -> str:
        return f"Calibration of rho, with its {self.interval:.0%} interval:\n{self.table.round(4)}"

    def save(self, path: str | os.PathLike[str]) -> None:
        """Write JSON, whole or not at all."""
        frames = {"table": _records(self.table), "residuals": _records(self.residuals)}
        content = {
            "format": FORMAT,
            "version": VERSION,
            "interval": self.interval,
            "prior": self.prior,
            "settings": self.settings,
        }
        write_file(Path(path), json.dumps(content | frames, indent=2, default=str).encode() + b"\n")

    @classmethod
    def load(cls, path: str | os.PathLike[str]) -> Self:
        """Read what `save` wrote."""
        try:
            content = json.loads(Path(path).read_bytes())
            if content["format"] != FORMAT:
                raise KeyError(FORMAT)
            if content["version"] != VERSION:
                raise DataError(f"It has format version {show(content['version'])}. Upgrade epicorrect to read it.")
            table, residuals = pd.DataFrame(content["table"]), pd.DataFrame(content["residuals"])
            z_of(content["interval"])
            rho, lower, upper = np.vstack(
                [table[FITTED].to_numpy(np.float64), [content["prior"][name] for name in FITTED]]
            ).T
            if not ((lower > 0) & (lower <= rho) & (rho <= upper) & (upper <= 1)).all():
                raise DataError("Each rho must be a fraction above 0, between its lower and upper.")
            dates = {name: pd.to_datetime(residuals[name]) for name in DATES if name in residuals}
            return cls(
                table, residuals.assign(**dates), content["interval"], content["prior"], dict(content["settings"])
            )
        except OSError as error:
            raise DataError(f"Cannot read {path}: {error.strerror}.") from None
        except DataError as error:
            raise DataError(f"{path}: {error}") from None
        except (ValueError, KeyError, TypeError) as error:
            raise DataError(
                f"{path} is not a saved calibration, or is damaged ({type(error).__name__}: {error})."
            ) from None


def for_rows(fit: Calibration, panel: Panel, settings: dict[str, Any]) -> tuple[Floats, Spread]:
    """Each row's rho, and how unsure it is."""
    for name in {**fit.settings, **settings}:
        then, now = (each.get(name, STAGES if name == "stages" else "its default") for each in (fit.settings, settings))
        if not np.array_equal(then, now):
            raise DataError(f"The calibration was fitted with {name}={then}, not {show(now)}. Give the same.")
    keys = fit.table.drop(columns=[*FITTED, "surveys"], errors="ignore")
    series = match_series(keys, panel, "calibrated places")
    if pd.Series(series[series >= 0]).duplicated().any():
        raise DataError(f"The calibration has a rho for each {some(keys.columns)}. Name those groups with by= (--by).")
    values = np.tile([fit.prior[name] for name in FITTED], (len(panel.keys), 1))
    values[series[series >= 0]] = fit.table[FITTED].to_numpy()[series >= 0]
    if (lacking := ~np.isin(panel.series, series)).any():
        warn(
            f"The calibration has no rho for {count(int(lacking[panel.first].sum()), 'place')}{panel.names(lacking)}, "
            f"so the prior, {fit.prior['rho']:.3g}, was used."
        )
    rho, lower, upper = values[panel.series].T
    return rho, between(odds(lower) / odds(rho), odds(upper) / odds(rho), z_of(fit.interval))


def _records(frame: pd.DataFrame) -> list[dict[Any, Any]]:
    days = {str(name): values.dt.strftime("%Y-%m-%d") for name, values in frame.items() if values.dtype.kind == "M"}
    plain = frame.assign(**days).astype(object)
    return plain.where(plain.notna(), None).to_dict("records")
