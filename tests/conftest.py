from pathlib import Path

import pytest
from click.testing import CliRunner

from epicorrect.cli import main

DATA = Path(__file__).parents[2] / "shared" / "data"


@pytest.fixture(scope="session")
def data():
    """The publishers' real files."""
    if not DATA.is_dir():
        pytest.skip("the publishers' files are not in ../shared/data")
    return DATA


@pytest.fixture
def run():
    """Run the command. An exception that would be a traceback fails the test."""

    def invoke(*args, stdin=None):
        return CliRunner().invoke(main, list(map(str, args)), input=stdin, catch_exceptions=False)

    return invoke


@pytest.fixture
def file(tmp_path):
    """Write text or bytes to a file, and give its path."""

    def write(content, name="counts.csv"):
        path = tmp_path / name
        path.parent.mkdir(exist_ok=True)
        path.write_bytes(content.encode() if isinstance(content, str) else content)
        return path

    return write
