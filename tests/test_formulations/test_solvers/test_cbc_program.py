"""Where PuLP's CBC cannot run, one on the PATH is used, or the error says how to get one."""

import sys

import pulp
import pytest

from formulations import cbc
from formulations.solvers.cbc_program import find_cbc
from tests.oracle import BY_HAND

PROBLEM, OPTIMUM = BY_HAND["subtour"]
pytestmark = pytest.mark.skipif(sys.platform == "win32", reason="needs links and a shell")

BROKEN = {
    "for another processor": b"\xcf\xfa\xed\xfe\x07\x00\x00\x01" + bytes(100),
    "without its libraries": b"#!/bin/sh\nexit 127\n",
    "missing": None,
}


def install(path, content):
    if content is not None:
        path.write_bytes(content)
        path.chmod(0o755)


@pytest.fixture
def real_cbc(tmp_path, monkeypatch):
    """A CBC that runs. From here on PuLP's is the file `bundled`, and the PATH is the current folder."""
    real = find_cbc()
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("PATH", ".")
    monkeypatch.setattr(pulp.PULP_CBC_CMD, "pulp_cbc_path", str(tmp_path / "bundled"))
    find_cbc.cache_clear()
    yield real
    find_cbc.cache_clear()


@pytest.mark.parametrize("fault", BROKEN)
def test_the_cbc_on_the_path_stands_in(real_cbc, tmp_path, fault):
    install(tmp_path / "bundled", BROKEN[fault])
    result = cbc.solve(PROBLEM)
    assert result.status == "error" and "brew install cbc" in result.detail
    (tmp_path / "cbc").symlink_to(real_cbc)
    result = cbc.solve(PROBLEM)
    assert (result.status, result.cost) == ("optimal", OPTIMUM)


def test_a_broken_one_on_the_path_is_named(real_cbc, tmp_path):
    install(tmp_path / "cbc", BROKEN["without its libraries"])
    assert "nor can ./cbc (exit code 127)" in cbc.solve(PROBLEM).detail
