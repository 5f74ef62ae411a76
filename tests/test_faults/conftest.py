from pathlib import Path

import pytest

from tests.test_faults.commands import INPUTS


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    """Each test works in a folder that holds the inputs."""
    work = tmp_path / "work"
    work.mkdir()
    monkeypatch.chdir(work)
    for name, text in INPUTS.items():
        Path(name).write_text(text)
    return work
