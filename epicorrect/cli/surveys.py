"""From the serology options to surveys, and to a calibration."""

import warnings
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from functools import cache, partial
from pathlib import Path
from typing import Any

import click
import pandas as pd

import epicorrect
from epicorrect.accessor import Accessor
from epicorrect.accumulation.calibration import FORMAT, Calibration
from epicorrect.adapters.downloading.addresses import is_address
from epicorrect.cli import inputs, options
from epicorrect.columns import groups
from epicorrect.schemas.errors import DataError, DataWarning, count, held_warnings, warn
from epicorrect.schemas.places import match

SHARE = options.Number(1, column=True)
FITTING = ("gamma", "stages", "antigen_stages", "missing_tests", "test_window", "pool_window")

serology = options.together(
    click.option("--serology", metavar="FILE", help="Surveys to use in place of the published ones."),
    click.option(
        "--serology-unit", type=click.Choice(["percent", "fraction"]), help="If the survey file does not show it."
    ),
    click.option(
        "--serology-column",
        multiple=True,
        callback=options.pairs,
        metavar="NAME=HEADER",
        help="As --column, for surveys.",
    ),
    click.option(
        "--serology-date-order", type=click.Choice(["dmy", "mdy", "ymd"]), help="As --date-order, for surveys."
    ),
    click.option("--assay-sensitivity", type=SHARE, help="If the surveys are not adjusted for it."),
    click.option("--assay-specificity", type=SHARE, help="If the surveys are not adjusted for it."),
    click.option("--half-life", type=options.Number(column=True), help="Of antibodies, in days."),
    click.option("--reinfection", is_flag=True, help="Allow for second infections, which a survey does not see."),
    click.option(
        "--calibrate",
        is_flag=False,
        flag_value="",
        metavar="[FILE]",
        help="Fit rho to each place's surveys: those in FILE, or else --serology, or else the published ones. "
        "FILE may be a saved calibration.",
    ),
    click.option("--save-calibration", type=click.Path(dir_okay=False, path_type=Path), help="Write the fit as JSON."),
)


@dataclass(frozen=True)
class Prepared:
    """All that has been read for one command."""

    source: str
    given: Mapping[str, Any]
    counts: pd.DataFrame  # from --start to --end
    fit: Calibration | None
    surveys: Callable[[], pd.DataFrame | None]
    warnings: list[str]  # which have been issued too


def prepare(source: str, given: dict[str, Any]) -> Prepared:
    try:
        with held_warnings() as told:
            counts = inputs.load(source, given)
            chosen = _chooser(source, counts, given)
            fit = _calibration(source, counts, given, chosen)
            if given["serology"]:
                chosen()
            return Prepared(source, given, inputs.cut(counts, given), fit, chosen, told)
    finally:
        for message in told:
            warn(message)


def about(surveys: pd.DataFrame, counts: pd.DataFrame) -> pd.DataFrame | None:
    """The surveys of the places in these counts."""
    if "location" in surveys:
        surveys = surveys[surveys["location"].isin(match(surveys["location"].unique(), counts["location"].unique()))]
    return surveys if len(surveys) else None


def refuse_to_share(path: Path | None, given: Mapping[str, Any]) -> None:
    if path and given["save_calibration"] and path.resolve() == given["save_calibration"].resolve():
        raise click.UsageError("-o and --save-calibration name the same file.")


def assay(given: Mapping[str, Any]) -> dict[str, Any]:
    """The arguments of ``compare()`` and ``calibrate()`` that describe the surveys."""
    shares = {name: given[f"assay_{name}"] for name in ("sensitivity", "specificity")}
    return shares | {name: given[name] for name in ("half_life", "reinfection")}


def _chooser(source: str, counts: pd.DataFrame, given: Mapping[str, Any]) -> Callable[[], pd.DataFrame | None]:
    """Gives the user's surveys, or else those of ours that are about the same people. They are read once, if at all."""

    @cache
    def chosen() -> pd.DataFrame | None:
        if path := given["serology"] or (None if is_saved(given["calibrate"]) else given["calibrate"]):
            return _own(path, counts, given)
        return _built_in(inputs.cut(counts, given), simulated=source == inputs.EXAMPLE)

    return chosen


def _calibration(
    source: str, counts: pd.DataFrame, given: dict[str, Any], chosen: Callable[[], pd.DataFrame | None]
) -> Calibration | None:
    """What ``--calibrate`` asks for."""
    if given["calibrate"] is None:
        if given["save_calibration"]:
            raise click.UsageError("--save-calibration needs --calibrate.")
        return None
    if is_saved(given["calibrate"]):
        fit = saved(given)
    else:
        _refuse_other_parameters(given)
        surveys = _own(given["calibrate"], counts, given) if given["calibrate"] and given["serology"] else chosen()
        if surveys is None:
            raise DataError("No survey is built in for this data. Give your own with --calibrate FILE.")
        settings = {name: given[name] for name in (*FITTING, "rho_range", "interval") if given[name] is not None}
        fit = Accessor(inputs.cut(counts, given)).calibrate(surveys, **assay(given), **settings)
    if given["save_calibration"]:
        inputs.refuse_to_overwrite(given["save_calibration"], source, given)
        fit.save(given["save_calibration"])
    return fit


def saved(given: dict[str, Any]) -> Calibration:
    """The saved fit. Its settings go into ``given``, unless the user typed others."""
    _refuse_other_parameters(given)
    if given["rho_range"]:
        raise click.UsageError("--rho-range is the prior of a new fit, and cannot change a saved one.")
    fit, typed = Calibration.load(given["calibrate"]), inputs.typed()
    given.update({name: value for name, value in fit.settings.items() if name not in typed})
    return fit


def _refuse_other_parameters(given: Mapping[str, Any]) -> None:
    if given["method"] != "pedersen" or any(given[name] for name in ("rho", "mu", "eta", "gamma_range", "parameters")):
        raise click.UsageError(
            "--calibrate fits rho for the method pedersen. Leave out --rho, --mu, --eta, --gamma-range and --parameter."
        )


def is_saved(path: str | None) -> bool:
    if not path or is_address(path) or not Path(path).is_file():
        return False
    with Path(path).open("rb") as file:
        return FORMAT.encode() in file.read(200)


def _own(path: str, counts: pd.DataFrame, given: Mapping[str, Any]) -> pd.DataFrame:
    own = {
        "unit": given["serology_unit"],
        "columns": given["serology_column"],
        "date_order": given["serology_date_order"],
    }
    surveys = inputs.read_another(partial(epicorrect.read_surveys, inputs.opened(path)), path, given, **own)
    if given["locations"] and (wanted := about(surveys, counts)) is not None:
        surveys = wanted
    earlier = counts.loc[counts["date"] < given["start"], "cases"].sum() if given["start"] else 0
    if earlier > 0 and ("since" not in surveys or surveys["since"].isna().any()):
        warn(
            f"--start cuts {count(earlier, 'earlier case')}. A survey without a since date counts those too, "
            "so the estimate beside it is too low. Leave out --start, or add a since column."
        )
        warnings.filterwarnings("ignore", "The data opens with", DataWarning)  # which guesses the same
    return surveys


def _built_in(counts: pd.DataFrame, *, simulated: bool) -> pd.DataFrame | None:
    if "location" not in counts or groups(counts, None):
        return None
    surveys = epicorrect.example_surveys() if simulated else epicorrect.published_surveys()
    surveys = surveys[surveys["location"].isin(counts["location"].unique())]
    if "variant_share" in counts and (counts["variant_share"] < 1).any():
        surveys = surveys[surveys["end"] >= counts.loc[counts["variant_share"] > 0, "date"].min()]
    warnings.filterwarnings("ignore", "No estimate for", DataWarning)  # nobody asked for these surveys
    return surveys if len(surveys) else None
