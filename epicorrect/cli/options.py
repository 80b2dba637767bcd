"""The options that several commands share."""

import math
import re
from collections.abc import Callable, Sequence
from typing import Any, TypeVar

import click

from epicorrect.correction import daily
from epicorrect.models.voluntary import RHO

Command = TypeVar("Command", bound=Callable[..., Any])
DATE = click.DateTime(["%Y-%m-%d"])


class Parameter(click.ParamType):  # type: ignore[type-arg,unused-ignore]
    """A number above 0, a ratio such as 1/3, or the name of a column."""

    name = "number|column"

    def __init__(self, most: float = math.inf) -> None:
        self.most = most

    def convert(self, value: Any, param: click.Parameter | None, ctx: click.Context | None) -> float | str:
        above, slash, below = str(value).replace(",", ".").partition("/")
        try:
            number = float(above) / (float(below) or math.nan) if slash else float(above)
        except ValueError:
            return str(value)
        if not (0 < number <= self.most and math.isfinite(number)):
            self.fail(f"{value} is not a number above 0{' and at most 1' if self.most == 1 else ''}.", param, ctx)
        return number


def pairs(_: click.Context, __: click.Parameter, values: Sequence[str]) -> dict[str, str]:
    """``cases=Positive`` as ``{"cases": "Positive"}``."""
    parts = [value.partition("=") for value in values]
    if bad := [value for value, (name, _, header) in zip(values, parts, strict=True) if not (name and header)]:
        raise click.BadParameter(f"'{bad[0]}' is not of the form NAME=HEADER, such as cases=Positive.")
    return {name.strip().casefold(): header for name, _, header in parts}


def places(_: click.Context, __: click.Parameter, values: Sequence[str]) -> list[str]:
    """Split lists of codes such as ``DNK,HUN``. A name may have a comma of its own."""
    return [
        part
        for value in values
        for part in (value.split(",") if re.fullmatch(r"\w{2,3}(,\w{2,3})+", value) else [value])
    ]


def _together(*options: Callable[[Any], Any]) -> Callable[[Command], Command]:
    def decorate(command: Command) -> Command:
        for option in reversed(options):
            command = option(command)
        return command

    return decorate


reading = _together(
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
        type=click.Choice(["cases", "tests", "positives", "deaths"]),
        help="Only this count is a running total. Repeatable.",
    ),
    click.option("--aggregates", is_flag=True, help="Keep entries that are not countries, such as continents."),
    click.option("--level", type=click.Choice(["national", "municipality"]), help="SSI: which tables to read."),
    click.option("--antigen/--no-antigen", default=True, help="SSI: add antigen tests if their file is there."),
    click.option("--variants", metavar="FILE", help="SSI: count only Omicron, by this variant table."),
    click.option("--table", metavar="NAME", help="The sheet, or the file in a folder or zip, to read."),
    click.option("--encoding", metavar="NAME", help="The file's code page, such as cp1250."),
    click.option("--date-order", type=click.Choice(["dmy", "mdy", "ymd"]), help="If the dates do not show it."),
    click.option("--decimal", type=click.Choice([".", ","]), help="The decimal mark, if the numbers do not show it."),
)

CORRECTING = ("method", "rho", "gamma", "missing_tests", "test_window", "pool_window")
correcting = _together(
    click.option("--method", type=click.Choice(daily.METHODS), default="pedersen", show_default=True),
    click.option(
        "--rho",
        type=Parameter(1),
        default=RHO,
        show_default=True,
        help="Share of infections confirmed through symptoms.",
    ),
    click.option("--gamma", type=Parameter(), default="1/3", show_default=True, help="Disease stages passed per day."),
    click.option(
        "--missing-tests",
        type=click.Choice(daily.MISSING_TESTS),
        default="zero",
        show_default=True,
        help="After 14 days without tests: take a = 0, give no estimate, or stop.",
    ),
    click.option(
        "--test-window",
        type=click.IntRange(1, daily.MAX_WINDOW),
        metavar="DAYS",
        default=daily.TEST_WINDOW,
        help=f"Days over which tests are averaged.  [default: {daily.TEST_WINDOW}]",
    ),
    click.option(
        "--pool-window",
        type=click.IntRange(0, daily.MAX_WINDOW),
        metavar="DAYS",
        default=daily.POOL_WINDOW,
        help=f"Days for which a case does not test again.  [default: {daily.POOL_WINDOW}]",
    ),
)
