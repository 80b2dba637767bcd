"""The sources that can be fetched by name, and their addresses."""

import os
from collections.abc import Callable

import pandas as pd

from epicorrect.adapters import ecdc, owid, ssi_site, who
from epicorrect.adapters.decoding.files import Input
from epicorrect.adapters.downloading.addresses import is_address
from epicorrect.adapters.downloading.client import INSTEAD, current, download
from epicorrect.adapters.downloading.errors import DownloadError
from epicorrect.schemas.errors import DataError, some, suggestion, warn

ADDRESSES = {**owid.ADDRESSES, **who.ADDRESSES, **ecdc.ADDRESSES, **ssi_site.ADDRESSES}


def usual_name(name: object) -> str | None:
    """A source's name in its usual spelling, if it is one."""
    return usual if (usual := str(name).casefold().replace("_", "-")) in ADDRESSES else None


def known(name: object) -> str:
    """As `usual_name`, but any other name is an error."""
    if usual := usual_name(name):
        return usual
    hint = " epicorrect.read() takes an address." if is_address(name) else suggestion(str(name), ADDRESSES)
    raise DataError(f"The source must be one of {some(ADDRESSES, 10)}.{hint}")


def variable(name: str) -> str:
    return f"EPICORRECT_URL_{name.upper().replace('-', '_')}"


def address(name: str) -> str:
    """The address that was given for this source, or else that in its environment variable, or else the usual one."""
    chosen = current().urls.get(name) or os.environ.get(variable(name)) or ADDRESSES[name]
    if not is_address(chosen):
        raise DataError(f"The address of {name} (--url, {variable(name)}) must begin with https:// or http://.")
    return chosen


def read_named(name: str, read: Callable[..., pd.DataFrame], **options: object) -> pd.DataFrame:
    """``read`` the files of a source with these options. Their address and date go into the frame's ``attrs``."""

    def parse(files: Input) -> pd.DataFrame:
        return read(files, **options)

    def from_mirror() -> pd.DataFrame:
        municipal = options.get("level") == "municipality"
        return parse(ssi_site.mirrored(address("ssi-mirror"), name, municipal=municipal))

    with current().active() as downloads:
        if name == "ssi-mirror":
            frame = from_mirror()
        elif name != "ssi":
            frame = download(address(name), parse, read, name)
        else:
            try:
                frame = ssi_site.newest(address(name), parse, read)
            except DownloadError as error:
                frame = _instead(from_mirror, error)
    own = [each for each in downloads.used if each.source == name]
    when = min(each.downloaded for each in own)
    frame.attrs["epicorrect"]["source"] |= {"address": own[0].address, "downloaded": f"{when:%Y-%m-%d}"}
    return frame


def _instead(from_mirror: Callable[[], pd.DataFrame], error: DownloadError) -> pd.DataFrame:
    try:
        frame = from_mirror()
    except DownloadError as second:
        if str(error).endswith(f"{INSTEAD}.") and str(second).endswith(f"{INSTEAD}."):
            raise DownloadError(
                str(error).replace(f": {INSTEAD}", f", and neither can its mirror: {INSTEAD}")
            ) from None
        raise DownloadError(f"{error}\nThe mirror failed too. {second}") from None
    cause = str(error).replace(f": {INSTEAD}", "")
    warn(f"A third party's mirror of SSI's files from February 2023 was used, and not SSI's own. {cause}")
    frame.attrs["epicorrect"]["source"]["mirror"] = True
    return frame
