"""Where SSI's files are: the newest zip on its archive page, or a mirror."""

import html
import re
from contextlib import suppress
from datetime import date
from urllib.parse import quote, urljoin, urlsplit

from epicorrect.adapters import ssi
from epicorrect.adapters.decoding.files import File
from epicorrect.adapters.downloading.addresses import contract, expand
from epicorrect.adapters.downloading.client import Parse, Result, current, download
from epicorrect.adapters.downloading.errors import DownloadError, MovedError
from epicorrect.schemas.errors import warn

ADDRESSES = {
    "ssi": "https://www.ssi.dk/sygdomme-beredskab-og-forskning/sygdomsovervaagning/c/historiske-covid-19-opgoerelser",
    "ssi-mirror": "https://fuglede.github.io/covid-19-dk-data/Test_pos_over_time.csv",
}
LINK = re.compile(r"""\bhref\s*=\s*["']?\s*([^"'\s>]+)""", re.IGNORECASE)
# The date is DDMMYYYY. Links under dashboard/ are another product.
SURVEILLANCE = re.compile(
    r"(?:^|/)data/(?:data-epidemiologiske?-rapport|overvaagningsdata)[^/]*?(?<!\d)(\d\d)(\d\d)(20\d\d)(?!\d)[^/]*$",
    re.IGNORECASE,
)
OPTIONAL = {ssi.ANTIGEN: "antigen tests", ssi.DEATHS: "deaths"}


def newest(address: str, parse: Parse[Result], check: Parse[object]) -> Result:
    """``parse`` the newest surveillance zip. A page replaces the last good one only if its zip can be read."""

    def follow(page: File) -> Result:
        if not page.load().removeprefix(b"\xef\xbb\xbf").lstrip().startswith(b"<"):  # the address of the data itself
            return parse(page)
        return download(_newest_link(page, address), parse, check, "ssi")

    def sound(page: File) -> object:
        return LINK.search(page.load().decode(errors="replace")) or check(page)

    return download(address, follow, sound, "ssi")


def _newest_link(page: File, address: str) -> str:
    dated = []
    for link in map(html.unescape, LINK.findall(page.load().decode(errors="replace"))):
        with suppress(ValueError):
            path = urlsplit(link).path
            if (found := SURVEILLANCE.search(path)) and "dashboard" not in path and not path.endswith(".pdf"):
                dated.append((date(*map(int, reversed(found.groups()))), link))
    if not dated:
        raise DownloadError(f"{page.name}: It links to no surveillance zip.")
    # Quoted, so that a page cannot have ${NAME} filled in from the environment.
    link = quote(max(dated, key=lambda each: each[0])[1], safe="%/:?&=#+,;@")
    return contract(urljoin(expand(address), link), address) if current().variables else urljoin(address, link)


def mirrored(address: str, name: str, *, municipal: bool) -> list[File]:
    """The files that are needed, from the folder at this address or the one that holds the file at it."""
    parts, files = urlsplit(address), []
    folder = parts.path.rpartition("/")[0] if parts.path.casefold().endswith(".csv") else parts.path.rstrip("/")
    for stem in (ssi.CASES, ssi.TESTS, ssi.PEOPLE) if municipal else (ssi.PCR, *OPTIONAL):
        try:
            files.append(download(parts._replace(path=f"{folder}/{stem}.csv").geturl(), ssi.checked, name=name))
        except MovedError as error:
            if stem not in OPTIONAL or error.cached:
                raise
            warn(f"The mirror has no {stem}.csv, so {OPTIONAL[stem]} are left out.")
    return files
