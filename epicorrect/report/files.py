"""Reports as files."""

import re
import unicodedata
from collections.abc import Iterable
from typing import Any

from epicorrect.atomic import RESERVED
from epicorrect.report import comparison, data, markdown, place
from epicorrect.report.findings import Findings
from epicorrect.report.sections import About


def render(findings: Findings, about: About, form: str, *, index: bool = False) -> bytes:
    """``form`` is html, json or md."""
    if form == "json":
        return data.render(findings, about, index=index).encode(errors="replace")
    alone = len(findings.names) == 1 and not index
    document = place.document(findings, about) if alone else comparison.document(findings, about, index=index)
    if form == "md":
        return markdown.render(document).encode(errors="replace")
    from epicorrect.report import page

    return page.render(document).encode(errors="replace")


def file_names(locations: Iterable[Any], index: str) -> dict[Any, str]:
    """A name for each place's file, beside the ``index``, that is safe and distinct on any file system."""
    suffix, taken, names = index[index.rindex(".") :], {index.casefold()}, {}
    for location in locations:
        stem = re.sub(r"[\W_]+", "-", unicodedata.normalize("NFKC", str(location)))[:50].strip("-") or "place"
        name, copies = f"{stem}{suffix}", 1
        while name.casefold() in taken or RESERVED.fullmatch(name):
            name = f"{stem}-{(copies := copies + 1)}{suffix}"
        taken.add(name.casefold())
        names[location] = name
    return names
