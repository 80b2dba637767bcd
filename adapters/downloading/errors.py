"""The ways in which a download fails."""

from epicorrect.schemas.errors import DataError


class DownloadError(DataError):
    """The fault is the server's or the network's, and not that of the user's options."""

    cached = False  # whether the file was there once


class OutageError(DownloadError):
    """A fault that may pass, so that an older copy can stand in."""

    def __init__(self, message: str, wait: float = 0) -> None:
        super().__init__(message)
        self.wait = wait  # seconds before it is worth asking again


class MovedError(DownloadError):
    """Nothing is at the address."""
