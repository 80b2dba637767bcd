"""From cells to dates, deciding the order of day, month and year from all of them together."""

import calendar
import datetime
import re
import unicodedata
from collections.abc import Sequence
from datetime import date

from epicorrect.adapters.decoding.cells import Cell
from epicorrect.schemas.errors import DataError, show
from epicorrect.schemas.places import as_text

Readings = dict[str, date]
"""The date that a cell stands for in each order that can read it."""

ORDERS = {"dmy": "day first", "mdy": "month first", "ymd": "year first"}
YEARS = range(1700, 2250)  # what pandas can hold
SERIALS = range(30_000, 60_000)  # 1982 to 2064 in a spreadsheet; R's and Stata's day numbers are smaller
EPOCH_SECONDS = range(300_000_000, 3_000_000_000)

# How each month's name begins in English, Danish, German, Dutch, French, Spanish, Italian and Portuguese.
MONTHS = re.compile(
    "(jan|ene|gen)|(feb|fev)|(mar|mrz|maa|mrt)|(apr|avr|abr)|(may|maj|mai|mei|mag)|(jun|juin|giu)|"
    "(jul|juil|lug)|(aug|aou|ago)|(sep|set)|(oct|okt|ott|out)|(nov)|(dec|dez|dic)"
)
WEEKDAY = re.compile(r"^(mon|tue|wed|thu|fri|sat|sun)[a-z]*\.?,?\s+")
TIME = re.compile(
    r"(?:(?<=\d)t|,?\s+)\d\d?:\d\d(?::\d\d(?:[.,]\d+)?)?\s*(?:[ap]m)?\s*(?:[a-z]{1,5})?\s*(?:[+-][\d:]+)?$"
)
ZONE = re.compile(r"(?<=\d{4}-\d\d-\d\d)(?:z|[+-]\d\d:\d\d)$")
EVE_IN_UTC = re.compile(r"[T ]2[23]:00:00(\.0+)?(Z| ?UTC|\+00(:?00)?)$")


def readings(cell: Cell, header: str = "", *, opening: bool = False) -> Readings | None:
    """What a cell could mean. None if it is not shaped like a date; empty if it is, but no such day exists.

    A week or a month gives its last day, or with ``opening`` its first.
    """
    if isinstance(cell, date):
        return _certain(cell.year, cell.month, cell.day)
    text = unicodedata.normalize("NFKD", as_text(cell).replace("\u2013", "-")).casefold()
    text = "".join(each for each in text if not unicodedata.combining(each))
    text = ZONE.sub("", TIME.sub("", WEEKDAY.sub("", text)))
    if span := re.fullmatch(r"(\d{4}-\d\d-\d\d)/(\d{4}-\d\d-\d\d)", text):
        text = span[1 if opening else 2]
    week = re.fullmatch(r"(\d{4})[- _]?w(?:eek )?(\d\d?)(?:-?([1-7]))?", text)
    period = re.fullmatch(r"((?:19|20)\d\d)-?(\d\d?)()", text)  # only the header can tell a week from a month
    if week := week or (period if "week" in header else None):
        return _iso_week(int(week[1]), int(week[2]), int(week[3] or (1 if opening else 7)))
    if period and "month" in header:
        return _month(int(period[1]), int(period[2]), opening)
    if (named := re.fullmatch(r"([a-z]+)\.?[ -](\d{4})", text)) and (month := MONTHS.match(named[1])):
        return _month(int(named[2]), month.lastindex or 0, opening)
    if number := re.fullmatch(r"(\d{5,19})(?:[.,]\d+)?", text):
        return _from_number(int(number[1]))

    parts = re.findall(r"\d+|[^\W\d]+", re.sub(r"(?<=\d)(st|nd|rd|th)\b|\b(of|de)\b|[年月日]", " ", text))
    digits = [part for part in parts if part.isdecimal() and len(part) <= 4]
    if len(parts) != 3 or len(digits) < 2 or re.search(r"[^\w\s.,/-]", text):
        return None
    if len(digits) == 2:
        (word,) = set(parts) - set(digits)
        if not (month := MONTHS.match(word)):
            return None
        day, year_text = digits[::-1] if len(digits[0]) == 4 else digits
        return _certain(_year(year_text), month.lastindex or 0, int(day))
    first, middle, last = digits
    if len(first) == 4:
        return _certain(int(first), int(middle), int(last))
    options = {"dmy": (_year(last), int(middle), int(first)), "mdy": (_year(last), int(first), int(middle))}
    if len(last) <= 2:
        options["ymd"] = (_year(first), int(middle), int(last))
    return {order: found[order] for order, parsed in options.items() if (found := _certain(*parsed))}


def choose_order(cells: Sequence[Cell], found: Sequence[Readings], given: str | None) -> str | None:
    """The order that reads the most cells, or None if they need none. Orders that fit equally well are an error."""
    open_ones = [(cell, each) for cell, each in zip(cells, found, strict=True) if each and not _is_certain(each)]
    if not open_ones:
        return None
    fits = {order: [each[order] for _, each in open_ones if order in each] for order in ORDERS}
    orders = [given] if given else _plausible(fits)
    best = [order for order in orders if len(fits[order]) == max(len(fits[each]) for each in orders)]
    for cell, each in open_ones:
        if len({each[order] for order in best if order in each}) > 1:
            meanings = " or ".join(f"{each[order]} ({order})" for order in best if order in each)
            raise DataError(
                f"The dates fit {' and '.join(ORDERS[order] for order in best)} equally well: {show(cell)} could be "
                f"{meanings}.\nSay which with date_order= (--date-order)."
            )
    certain = [each["ymd"] for each in found if _is_certain(each)]
    _refuse_if_half_swapped(certain, fits[best[0]])
    return best[0]


def are_local_midnights(cells: Sequence[Cell]) -> bool:
    """Whether these are all late evenings in UTC, as European midnights are once a program has converted them."""
    return all(EVE_IN_UTC.search(str(cell)) for cell in cells)


def _plausible(fits: dict[str, list[date]]) -> list[str]:
    """With two-digit years, taking days for years spreads a series over decades, which gives that order away."""
    spans = {order: _span(days) for order, days in fits.items() if days}
    if "ymd" not in spans or len(spans) == 1:
        return list(spans)
    year_last = _span(max(fits["dmy"], fits["mdy"], key=lambda days: (len(days), -_span(days) if days else 0)))
    if spans["ymd"] > 2 * year_last:
        return ["dmy", "mdy"]
    return ["ymd"] if year_last > 2 * spans["ymd"] else list(spans)


def _refuse_if_half_swapped(certain: list[date], texts: list[date]) -> None:
    """A spreadsheet set to the other order converts the dates that it can, wrongly, and leaves the rest as text."""
    if certain and texts and max(each.day for each in certain) <= 12 < min(each.day for each in texts):
        swapped = [each.replace(month=each.day, day=each.month) for each in certain]
        if _span(swapped + texts) < _span(certain + texts):
            raise DataError(
                "Dates up to the 12th of a month are stored as dates and later ones as text, so a spreadsheet has "
                "probably swapped day and month in the former. Use the file as it was before it was opened."
            )


def _is_certain(found: Readings) -> bool:
    return len(found) == len(ORDERS) and len(set(found.values())) == 1


def _certain(year: int, month: int, day: int) -> Readings:
    try:
        return dict.fromkeys(ORDERS, date(year, month, day)) if year in YEARS else {}
    except ValueError:
        return {}


def _iso_week(year: int, week: int, weekday: int) -> Readings:
    try:
        return _certain(*date.fromisocalendar(year, week, weekday).timetuple()[:3])
    except ValueError:
        return {}


def _month(year: int, month: int, opening: bool) -> Readings:
    first = _certain(year, month, 1)
    return first if opening or not first else _certain(year, month, calendar.monthrange(year, month)[1])


def _from_number(number: int) -> Readings | None:
    if number in SERIALS:
        return dict.fromkeys(ORDERS, date(1899, 12, 30) + datetime.timedelta(number))
    if number // 10_000 in YEARS:
        return _certain(number // 10_000, number // 100 % 100, number % 100)
    for per_second in (1, 10**3, 10**6, 10**9):
        if number // per_second in EPOCH_SECONDS:
            return dict.fromkeys(ORDERS, datetime.datetime.fromtimestamp(number // per_second, datetime.UTC).date())
    return None


def _year(text: str) -> int:
    return int(text) + (0 if len(text) != 2 else 2000 if int(text) < 69 else 1900)


def _span(dates: list[date]) -> int:
    return (max(dates) - min(dates)).days + 1
