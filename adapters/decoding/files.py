"""The files behind a path, folder, archive or buffer, unpacked within limits."""

import bz2
import gzip
import io
import lzma
import os
import zipfile
import zlib
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from functools import partial
from pathlib import Path, PurePosixPath
from typing import IO, Any, TypeGuard

from epicorrect.schemas.errors import DataError, suggestion

MAX_BYTES = 1 << 30  # as read and as unpacked; over five times the largest file that any source publishes
MAX_NESTING = 3
CHUNK = 1 << 24
COMPRESSIONS: dict[bytes, Callable[[IO[bytes]], Any]] = {
    b"\x1f\x8b": gzip.open,
    b"BZh": bz2.open,
    b"\xfd7zXZ": lzma.open,
}
DAMAGE = (OSError, EOFError, RuntimeError, zlib.error, lzma.LZMAError, zipfile.BadZipFile)


@dataclass(frozen=True)
class File:
    """A named file whose bytes are read when they are needed."""

    name: str
    load: Callable[[], bytes]


Input = str | os.PathLike[str] | bytes | IO[bytes] | IO[str] | File | list[File]


def stem_of(name: str) -> str:
    """A file's name in lower case, without folders or extensions."""
    return PurePosixPath(name.replace("\\", "/")).name.partition(".")[0].casefold()


@contextmanager
def blaming(name: str) -> Iterator[None]:
    """Put a file's name in front of any error about its content."""
    try:
        yield
    except DataError as error:
        if str(error).startswith(name):
            raise
        raise DataError(f"{name}: {error}") from None


def find_files(source: Input) -> list[File]:
    """The source itself, or the files in it if it is a folder or a zip."""
    if isinstance(source, File):
        return unpack(source)
    if _are_files(source):
        return source
    if isinstance(source, bytes):
        source = io.BytesIO(source)
    if isinstance(source, str | os.PathLike):
        path = _existing(os.fspath(source))
        if path.is_dir():
            return [_on_disk(each) for each in _listing(path) if not _hidden(each.name) and each.is_file()]
        return unpack(_on_disk(path))
    if isinstance(source, list) or not hasattr(source, "read"):
        raise DataError(f"Expected a path or an open file, not {type(source).__name__}.")
    return unpack(File(name_of(source), partial(_drain, source)))


def name_of(source: Input) -> str:
    """What to call a source in a message."""
    if isinstance(source, str | os.PathLike):
        return str(Path(os.path.expanduser(source)))  # noqa: PTH111
    if _are_files(source):
        return source[0].name.rpartition("/")[0]
    name = getattr(source, "name", None)
    return name if isinstance(name, str) and name != "<stdin>" else "The input"


def beside(source: Input) -> list[File]:
    """The files in the same folder as the source, if it is a path."""
    return find_files(Path(source).expanduser().parent) if isinstance(source, str | os.PathLike) else []


def unpack(file: File) -> list[File]:
    """The file without its compression, or the members of a zip. A workbook stays whole."""
    with blaming(file.name):
        data = file.load()
        try:
            for _ in range(MAX_NESTING):
                if opener := next((each for magic, each in COMPRESSIONS.items() if data.startswith(magic)), None):
                    data = _drain(opener(io.BytesIO(data)))
            if data.startswith(b"PK\x03\x04"):
                archive = zipfile.ZipFile(io.BytesIO(data))
                check_size(sum(member.file_size for member in archive.infolist()))
                if not {"[Content_Types].xml", "mimetype"} & set(archive.namelist()):
                    names = [name for name in archive.namelist() if not name.endswith("/") and not _hidden(name)]
                    return [File(f"{file.name}/{name}", partial(_member, archive, name)) for name in names]
        except DAMAGE as error:
            raise _damaged(error) from None
    return [File(file.name, lambda: data)]


def check_size(size: int) -> None:
    """Refuse anything over `MAX_BYTES`."""
    if size > MAX_BYTES:
        raise DataError(f"It is over the limit of {MAX_BYTES >> 20:,} MiB, as read or as unpacked. Split it by place.")


def _are_files(source: object) -> TypeGuard[list[File]]:
    return isinstance(source, list) and bool(source) and all(isinstance(each, File) for each in source)


def _existing(text: str) -> Path:
    path = Path(os.path.expanduser(text))  # noqa: PTH111  (Path.expanduser raises on names such as ~$book.xlsx)
    if text and os.path.exists(path):  # noqa: PTH110  (Path.exists raises on text that cannot be a path)
        return path
    if "\n" in text:
        raise DataError("Expected a path, not a file's content. Wrap text in io.StringIO.")
    hint = suggestion(path.name, [each.name for each in _listing(path.parent)]) if os.path.isdir(path.parent) else ""  # noqa: PTH112
    if text.casefold() in ("owid", "who", "ssi", "ecdc"):
        hint = f" To download it, use epicorrect.fetch('{text.casefold()}')."
    # It may be a mistyped address, with a password or a token.
    shown = text.rpartition("@")[2].partition("?")[0] if "?" in text or ":" in text.rpartition("@")[0][2:] else text
    raise DataError(f"There is no file or folder '{shown}'.{hint}")


def _listing(folder: Path) -> list[Path]:
    try:
        return sorted(folder.iterdir())
    except OSError as error:
        raise DataError(f"Cannot read {folder}: {error.strerror}.") from None


def _on_disk(path: Path) -> File:
    def load() -> bytes:
        try:
            check_size(path.stat().st_size)
            with path.open("rb") as stream:
                return _drain(stream)
        except OSError as error:
            raise DataError(f"It cannot be read: {error.strerror}.") from None

    return File(str(path), load)


def _member(archive: zipfile.ZipFile, name: str) -> bytes:
    try:
        return _drain(archive.open(name))
    except DAMAGE as error:
        raise _damaged(error) from None


def _drain(stream: IO[Any]) -> bytes:
    chunks, size = [], 0
    try:
        while chunk := stream.read(CHUNK):
            chunks.append(chunk.encode(errors="surrogateescape") if isinstance(chunk, str) else chunk)
            check_size(size := size + len(chunks[-1]))
    except UnicodeError as error:
        raise DataError(
            f"It was opened in the wrong encoding ({error}). Give its path, or open it with 'rb'."
        ) from None
    return b"".join(chunks)


def _hidden(name: str) -> bool:
    return any(part.startswith((".", "~$", "__MACOSX")) for part in PurePosixPath(name).parts)


def _damaged(error: Exception) -> DataError:
    return DataError(f"It cannot be unpacked ({error}). If the download was cut short, fetch it again.")
