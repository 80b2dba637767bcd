import secrets
from pathlib import Path

import matplotlib
import pytest
from click.testing import CliRunner

from epicorrect.adapters import publishers
from epicorrect.cli import main
from tests.server import Server, closed_port

DATA = Path(__file__).parents[2] / "shared" / "data"

matplotlib.use("agg")


@pytest.fixture(scope="session")
def data():
    """The publishers' real files."""
    if not DATA.is_dir():
        pytest.skip("the publishers' files are not in ../shared/data")
    return DATA


@pytest.fixture(scope="session")
def nowhere():
    with closed_port() as address:
        yield address


@pytest.fixture(autouse=True)
def no_network(monkeypatch, tmp_path_factory, nowhere, request):
    """No test, nor any process that it starts, reaches a publisher or the user's cache."""
    cache = tmp_path_factory.getbasetemp() / "caches" / secrets.token_hex(8)
    monkeypatch.setenv("EPICORRECT_CACHE_DIR", str(cache))
    if not request.node.get_closest_marker("live"):
        monkeypatch.setenv("EPICORRECT_RETRIES", "0")
        monkeypatch.setenv("no_proxy", "127.0.0.1")
        for name in publishers.ADDRESSES:
            monkeypatch.setenv(publishers.variable(name), f"{nowhere}/{name}")
    return cache


@pytest.fixture
def server(monkeypatch):
    """A server on loopback, which every source's address points at: ``/owid``, ``/ssi-mirror`` and so on."""
    with Server() as running:
        for name in publishers.ADDRESSES:
            monkeypatch.setenv(publishers.variable(name), f"{running.address}/{name}")
        yield running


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
