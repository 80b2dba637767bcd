"""Country codes, and matching what a user typed to the places in a frame."""

import difflib
import re
import unicodedata
from collections.abc import Hashable, Iterable, Mapping, Sequence
from functools import cache
from typing import Any

from epicorrect.schemas.errors import DataError, show, some

# Places in the sources that ISO 3166 lacks. XKX is the code that the EU and the World Bank use.
UNLISTED = {"XKX": "Kosovo", "OWID_CYN": "Northern Cyprus"}

# Usual codes and names that ISO 3166 does not give.
ALIASES = {
    "BES": ["Caribbean Netherlands"],
    "BRN": ["Brunei"],
    "CIV": ["Ivory Coast"],
    "COD": ["Democratic Republic of Congo", "Democratic Republic of the Congo", "DR Congo"],
    "CPV": ["Cape Verde"],
    "FLK": ["Falkland Islands"],
    "FRO": ["Faeroe Islands"],
    "FSM": ["Micronesia"],
    "GBR": ["UK", "Great Britain"],
    "GRC": ["EL"],
    "KOR": ["Republic of Korea"],
    "MAC": ["Macau"],
    "MKD": ["Macedonia"],
    "MMR": ["Burma"],
    "PSE": ["Palestine"],
    "RUS": ["Russia"],
    "SHN": ["Saint Helena"],
    "SWZ": ["Swaziland"],
    "TLS": ["East Timor"],
    "TUR": ["Turkey"],
    "VAT": ["Vatican"],
    "XKX": ["XK", "OWID_KOS"],
}
EXONYMS = {"Copenhagen": "København"}


def country_code(text: str) -> str | None:
    """The alpha-3 code for a country's code or English name, in any case."""
    return _codes().get(_fold(text))


def as_text(label: object) -> str:
    """One spelling for a label that may be stored as a number: 101.0 is ``101``."""
    return str(int(label) if isinstance(label, float) and label.is_integer() else label)


def display_name(location: object) -> str:
    """``Denmark (DNK)`` for a country's code; any other place as it is."""
    name = _names().get(str(location))
    return f"{name} ({location})" if name else str(location)


def series_name(row: Mapping[Any, Any], keys: Sequence[str], *, code: bool = True) -> str:
    """``Denmark (DNK), age 0-19``."""
    place = display_name if code else _short_name
    parts = [place(row[key]) if key == "location" else f"{key} {row[key]}" for key in keys if key in row]
    return ", ".join(parts) or "All rows"


def are_provinces(texts: Iterable[str]) -> bool:
    """Whether all could be US states or Canadian provinces, many of whose codes are also countries'."""
    import pycountry

    parts: list[Any] = [part for part in pycountry.subdivisions if part.country_code in ("US", "CA")]
    return {_fold(text) for text in texts} <= {_fold(text) for part in parts for text in (part.code[3:], part.name)}


def match(typed: Iterable[Hashable], places: Iterable[Hashable]) -> dict[Hashable, Hashable]:
    """The place that each typed name or code stands for. Those that match none are left out."""
    known = set(places)
    spellings: dict[str, set[Hashable]] = {}
    for place in known:
        for spelling in _spellings(str(place)):
            spellings.setdefault(spelling, set()).add(place)
    found = {}
    for text in typed:
        for candidates in ({text} & known, *(spellings.get(spelling, set()) for spelling in _spellings(str(text))[:2])):
            if len(candidates) == 1:
                (found[text],) = candidates
                break
    return found


def find(typed: Iterable[str], places: Iterable[Hashable]) -> list[Hashable]:
    """As `match`, but a name that matches nothing is an error with a suggestion."""
    wanted, known = list(typed), list(places)
    found = match(wanted, known)
    for text in wanted:
        if text not in found:
            raise DataError(_not_found(text, known))
    return [found[text] for text in wanted]


def suggestion(text: str, places: Iterable[Hashable]) -> str:
    """A sentence that offers the place nearest to a misspelt name, or nothing."""
    present = set(places)
    choices = {_fold(str(place)): place for place in present}
    choices |= {spelling: code for spelling, code in _codes().items() if code in present}
    near = [] if country_code(text) else difflib.get_close_matches(_fold(text), choices, n=1)
    return f" Did you mean {show(display_name(choices[near[0]]))}?" if near else ""


def _short_name(location: object) -> str:
    """``Palestine`` for ISO 3166's ``Palestine, State of``, which would read as two places in a list."""
    name = _names().get(code := str(location))
    return code if name is None else ALIASES[code][0] if "," in name and code in ALIASES else name


def _not_found(text: str, places: list[Hashable]) -> str:
    held = f" It has {some(sorted(map(str, places)), 8)}."
    if code := country_code(text):
        return f"The data has no rows for {display_name(code)}.{held}"
    return f"The data has no place called {show(text)}.{suggestion(text, places) or held}"


def _spellings(text: str) -> list[str]:
    """The text itself, the standard name for it, and the text without a remark in brackets."""
    standard = country_code(text) or EXONYMS.get(text.title(), text)
    return [_fold(text), _fold(standard), _fold(text.partition(" (")[0])]


def _fold(text: str) -> str:
    return re.sub(r"[\W_]+", "", unicodedata.normalize("NFKD", text).casefold()) or text


@cache
def _names() -> dict[str, str]:
    import pycountry

    return {each.alpha_3: getattr(each, "common_name", each.name) for each in pycountry.countries} | UNLISTED


@cache
def _codes() -> dict[str, str]:
    import pycountry

    pairs = [(text, code) for code, name in _names().items() for text in (code, name, *ALIASES.get(code, ()))]
    for each in pycountry.countries:
        pairs += [(text, each.alpha_3) for text in (each.alpha_2, each.name, getattr(each, "official_name", each.name))]
    return {_fold(text): code for text, code in pairs}
