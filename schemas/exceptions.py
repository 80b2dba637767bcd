"""The package's error and warning, apart from pandas so that the models can raise them too."""


class DataError(ValueError):
    """The data or an option cannot give a trustworthy result. The message names the cause and the likely cure."""


class DataWarning(UserWarning):
    """There is a result, but something was changed, assumed or left out to reach it."""
