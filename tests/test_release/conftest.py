import json
import shlex
import shutil
from pathlib import Path

import pytest

import ctvrp.cli
import verify.cli

collect_ignore = ["program.py"]  # looking for doctests would run it


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    """Each test works on copies of the stored files."""
    shutil.copytree(Path(__file__).with_name("stored"), tmp_path, dirs_exist_ok=True)
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("HYPOTHESIS_STORAGE_DIRECTORY", str(tmp_path / "hypothesis"))


@pytest.fixture
def run(capsys):
    """Run a command line in this process; give its JSON document, or else all that it printed."""
    programs = {"ctvrp": ctvrp.cli.main, "ctvrp-verify": verify.cli.main}

    def call(line, code=0):
        program, *arguments = shlex.split(line)
        returned = programs[program](arguments)
        out, err = capsys.readouterr()
        assert returned == code, out + err
        return json.loads(out) if "--json" in arguments else err + out

    return call
