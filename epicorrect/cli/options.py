"""The options that several commands share."""

import math
import re
from collections.abc import Callable, Sequence
from pathlib import Path
from typing import Any, TypeVar

import click

from epicorrect.correction import daily, intensity
from epicorrect.correction.methods import METHODS

Command = TypeVar("Command", bound=Callable[..., Any])
DATE = click.DateTime(["%Y-%m-%d"])


class Number(click.ParamType):  # type: ignore[type-arg,unused-ignore]
    """A number, a ratio such as 1/3 or a percentage, within limits; or, if allowed, the name of a column."""

    def __init__(self, most: float = math.inf, *, zero: bool = False, column: bool = False) -> None:
        self.most, self.zero, self.column = most, zero, column
        self.name = "number|column" if column else "number"

    def convert(self, value: Any, param: click.Parameter | None, ctx: click.Context | None) -> float | str:
        above, slash, below = re.sub("%$", "/100", str(value)).replace(",", ".").partition("/")
        try:
            number = float(above) / (float(below) or math.nan) if slash else float(above)
        except ValueError:
            if self.column:
                return str(value)
            number = math.nan
        if not (0 <= number <= self.most and math.isfinite(number) and (number or self.zero)):
            limits = ("of 0 or more" if self.zero else "above 0") + (" and at most 1" if self.most == 1 else "")
            self.fail(f"{value} is not a number {limits}.", param, ctx)
        return number


def pairs(_: click.Context, __: click.Parameter, values: Sequence[str]) -> dict[str, str]:
    """``cases=Positive`` as ``{"cases": "Positive"}``."""
    parts = [value.partition("=") for value in values]
    if bad := [value for value, (name, _, header) in zip(values, parts, strict=True) if not (name and header)]:
        raise click.BadParameter(f"'{bad[0]}' is not of the form NAME=VALUE.")
    return {name.strip().casefold(): header for name, _, header in parts}


def places(_: click.Context, __: click.Parameter, values: Sequence[str]) -> list[str]:
    """Split lists of codes such as ``DNK,HUN``. A name may have a comma of its own."""
    return [
        part
        for value in values
        for part in (value.split(",") if re.fullmatch(r"\w{2,3}(,\w{2,3})+", value) else [value])
    ]


def together(*options: Callable[[Any], Any]) -> Callable[[Command], Command]:
    def decorate(command: Command) -> Command:
        for option in reversed(options):
            command = option(command)
        return command

    return decorate


def _file_or_none(_: click.Context, __: click.Parameter, path: Path | None) -> Path | None:
    return None if str(path) == "-" else path


def output_path(help: str, *, dir_okay: bool = True) -> Callable[[Command], Command]:
    kind = click.Path(dir_okay=dir_okay, path_type=Path)
    return click.option("-o", "--output", "path", type=kind, callback=_file_or_none, help=help)


output = output_path("Write here, and not to standard output.", dir_okay=False)
as_json = click.option("--json", "as_json", is_flag=True, help="Print one JSON object, for scripts.")
stages = click.option("--stages", type=click.IntRange(1), metavar="N", help="Stages that a test detects.  [default: 3]")

reading = together(
    click.option(
        "-l",
        "--location",
        "locations",
        multiple=True,
        callback=places,
        metavar="PLACE",
        help="Keep this place: DNK, DK or denmark. Repeatable.",
    ),
    click.option("--start", type=DATE, metavar="YYYY-MM-DD", help="Cut earlier rows from the input."),
    click.option("--end", type=DATE, metavar="YYYY-MM-DD", help="Cut later rows from the input."),
    click.option("--population", metavar="NUMBER|FILE", help="A number, or a table of places and populations."),
    click.option("--tests-from", metavar="INPUT", help="Take tests, and any missing population, from another source."),
    click.option(
        "--column",
        "columns",
        multiple=True,
        callback=pairs,
        metavar="NAME=HEADER",
        help="Such as cases=Positive. Repeatable.",
    ),
    click.option("--by", multiple=True, metavar="COLUMN", help="A column of groups, such as ages. Repeatable."),
    click.option("--cumulative", is_flag=True, help="The counts are running totals."),
    click.option(
        "--cumulative-column",
        multiple=True,
        type=click.Choice(["cases", "tests", "positives", "antigen_tests", "antigen_positives", "deaths"]),
        metavar="NAME",
        help="Only this count, such as tests, is a running total. Repeatable.",
    ),
    click.option("--aggregates", is_flag=True, help="Keep entries that are not countries, such as continents."),
    click.option("--level", type=click.Choice(["national", "municipality"]), help="SSI: which tables to read."),
    click.option("--antigen/--no-antigen", default=True, help="SSI: add antigen tests if their file is there."),
    click.option("--variants", metavar="FILE", help="SSI: count only Omicron, by this variant table."),
    click.option("--table", metavar="NAME", help="The sheet, or the file in a folder or zip, to read."),
    click.option("--encoding", metavar="NAME", help="The file's code page, such as cp1250."),
    click.option("--date-order", type=click.Choice(["dmy", "mdy", "ymd"]), help="If the dates do not show it."),
    click.option("--decimal", type=click.Choice([".", ","]), help="The decimal mark, if the numbers do not show it."),
    click.option("--refresh", is_flag=True, help="Ask the server, even if the cached copy is under 12 hours old."),
    click.option("--offline", is_flag=True, help="Use only what is cached, however old."),
    click.option(
        "--url", "urls", multiple=True, metavar="[SOURCE=]ADDRESS", help="In place of a source's usual one. Repeatable."
    ),
)


def parameters(ctx: click.Context, param: click.Parameter, values: Sequence[str]) -> dict[str, Any]:
    """``k=0.4`` as ``{"k": 0.4}``. A name that is repeated gives a list, with a value for each stage."""
    found: dict[str, list[float | str]] = {}
    for value in values:
        ((name, text),) = pairs(ctx, param, [value]).items()
        found.setdefault(name.replace("-", "_"), []).append(Number(zero=True, column=True).convert(text, param, ctx))
    return {name: each if len(each) > 1 else each[0] for name, each in found.items()}


def one_or_list(_: click.Context, __: click.Parameter, values: Sequence[Any]) -> Any:
    return list(values) if len(values) > 1 else values[0]


CORRECTING = (
    "method",
    "rho",
    "mu",
    "eta",
    "gamma",
    "stages",
    "antigen_stages",
    "median_age",
    "interval",
    "rho_range",
    "gamma_range",
    "missing_tests",
    "test_window",
    "pool_window",
)
correcting = together(
    click.option("--method", type=click.Choice(list(METHODS)), default="pedersen", show_default=True),
    click.option("--median-age", type=Number(column=True), help="Of the population, for the method adaptive."),
    click.option("--interval", type=Number(1), help="Add an interval with this probability, such as 0.9."),
    click.option(
        "--rho-range",
        type=Number(1),
        nargs=2,
        metavar="LOW HIGH",
        help="The 90% range of rho, for --interval or as the prior of --calibrate.",
    ),
    click.option(
        "--gamma-range", type=Number(), nargs=2, metavar="LOW HIGH", help="The 90% range of gamma, for --interval."
    ),
    click.option(
        "--rho", type=Number(1, column=True), help="Share of infections confirmed through symptoms.  [default: 0.5]"
    ),
    click.option("--mu", type=Number(1, column=True), help="With --eta, in place of --rho: share who get symptoms."),
    click.option("--eta", type=Number(1, column=True), help="Share of those with symptoms who get tested."),
    click.option(
        "--gamma",
        type=Number(column=True),
        multiple=True,
        default=["1/3"],
        callback=one_or_list,
        show_default=True,
        help="Disease stages passed per day. Repeat it to give each stage's.",
    ),
    stages,
    click.option(
        "--antigen-stages", type=click.IntRange(1), metavar="N", help="Count antigen tests only in the last N stages."
    ),
    click.option(
        "--parameter",
        "parameters",
        multiple=True,
        callback=parameters,
        metavar="NAME=VALUE",
        help="Another of the method's, such as targeting=5. Repeatable.",
    ),
    click.option(
        "--missing-tests",
        type=click.Choice(daily.MISSING_TESTS),
        default="zero",
        show_default=True,
        help="After 14 days without tests: take a = 0, give no estimate, or stop.",
    ),
    click.option(
        "--test-window",
        type=click.IntRange(1, intensity.MAX_WINDOW),
        metavar="DAYS",
        default=intensity.TEST_WINDOW,
        help=f"Days over which tests are averaged.  [default: {intensity.TEST_WINDOW}]",
    ),
    click.option(
        "--pool-window",
        type=click.IntRange(0, intensity.MAX_WINDOW),
        metavar="DAYS",
        default=intensity.POOL_WINDOW,
        help=f"Days for which a case does not test again.  [default: {intensity.POOL_WINDOW}]",
    ),
)
