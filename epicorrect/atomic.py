"""Writing a file whole or not at all."""

import re
import secrets
import shutil
from pathlib import Path

from epicorrect.schemas.exceptions import DataError

RESERVED = re.compile(r"(con|prn|aux|nul|com\d|lpt\d)(\..*)?", re.IGNORECASE)  # file names that Windows refuses


def write_file(path: Path, data: bytes) -> None:
    """Put a complete new file in the old one's place."""
    if path.exists() and not path.is_file() and not path.is_dir():  # a pipe or a device
        path.write_bytes(data)
        return
    target = path.resolve()
    draft = target.with_name(f".epicorrect-{secrets.token_hex(4)}.tmp")
    try:
        draft.write_bytes(data)
        if target.exists():
            shutil.copymode(target, draft)
        draft.replace(target)
    except OSError as error:
        raise DataError(f"Cannot write {path}: {error.strerror}. Nothing was changed.") from None
    finally:
        draft.unlink(missing_ok=True)
