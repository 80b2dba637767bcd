"""From bytes to text."""

import codecs
import re

from epicorrect.schemas.errors import DataError, show

MARKS = {  # UTF-32's little-endian mark begins with UTF-16's, so it comes first
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
}
WESTERN = "cp1252"
OTHER_SCRIPTS = ["cp1251", "cp1253", "cp1255", "cp1256", "cp874", "cp932", "cp949", "cp950", "gb18030"]
SAMPLE = 1 << 16
STRAY = re.compile("[\udc80-\udcff]")  # how surrogateescape keeps a byte that is not UTF-8


def decode(data: bytes, encoding: str | None) -> tuple[str, str, str]:
    """The text with ``\\n`` for every line end, its encoding, and a warning if that was a guess."""
    encoding, caveat = next((name for mark, name in MARKS.items() if data.startswith(mark)), encoding), ""
    if encoding is None and data[:200].count(0) > len(data[:200]) / 4:
        encoding = "utf-16-le" if data[1:200:2].count(0) > data[:200:2].count(0) else "utf-16-be"
    try:
        text = data.decode(encoding or "utf-8")
    except LookupError:
        raise DataError(f"There is no encoding called {show(encoding)}. Try utf-8, utf-16 or cp1252.") from None
    except UnicodeError as error:
        if encoding:
            raise DataError(
                f"It is not valid {encoding} ({error}). Name another with encoding= (--encoding)."
            ) from None
        text, encoding = _guess(data)
        word = re.search(r"\w{0,20}[^\x00-\x7f]\w{0,20}", text.lstrip("\ufeff"))
        caveat = (
            f"It is not plain UTF-8, so it was read as {encoding}, which gives '{word and word[0]}'. "
            "If that is misspelt, name the right one with encoding= (--encoding)."
        )
    text = text.lstrip("\ufeff").removeprefix("ï»¿").rstrip("\0\x1a")
    if len(re.findall("[\0-\x08\x0e-\x19]", text[:1000])) > 10:
        raise DataError("It is not text, a workbook, Parquet, gzip or zip. Save it as CSV or xlsx.")
    if "\r" in text:
        text = text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace("\r", "\n")
    return text, encoding or "utf-8", caveat


def _guess(data: bytes) -> tuple[str, str]:
    escaped = data.decode("utf-8", "surrogateescape")
    if len(re.findall("[^\x00-\x7f\udc80-\udcff]", escaped)) >= len(STRAY.findall(escaped)):
        return STRAY.sub(lambda byte: bytes([ord(byte[0]) & 0xFF]).decode(WESTERN, "replace"), escaped), "utf-8"
    encoding = WESTERN
    # Detectors cannot tell Latin code pages apart by a few names, but they know another script when they see one.
    if words := re.findall(rb"[^\s,;]*[\x80-\xff]{4}[^\s,;]*", data[:SAMPLE]):
        from charset_normalizer import from_bytes

        best = from_bytes(b" ".join(dict.fromkeys(words)), cp_isolation=OTHER_SCRIPTS).best()
        encoding = best.encoding if best else WESTERN
    return data.decode(encoding, "replace"), encoding
