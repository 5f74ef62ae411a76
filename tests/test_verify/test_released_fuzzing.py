"""Release 0.1.0 (commit 3649bae) wrote `released-fuzz.journal`. Never write it anew."""

import json
import shutil
from pathlib import Path

import pytest

from ctvrp.system.versions import version
from verify.fuzz import fingerprint, main

RELEASED = Path(__file__).with_name("released-fuzz.journal")
INSTALLED_THEN = {
    "hypothesis": "6.177.3",
    "highspy": "1.16.1",
    "numba": "0.68.1",
    "ortools": "9.15.6755",
    "pulp": "3.3.2",
}


@pytest.fixture
def campaigns(capsys, monkeypatch, tmp_path):
    """Run the journal's two campaigns, with the file `journal`."""
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("HYPOTHESIS_STORAGE_DIRECTORY", str(tmp_path / "hypothesis"))
    Path("released_oracle.py").write_bytes(b"from verify.exhaustive import solve\n")
    monkeypatch.syspath_prepend(tmp_path)
    monkeypatch.setattr(fingerprint, "version", lambda package: INSTALLED_THEN[package])

    def run(features):
        flags = "--engines released_oracle:solve --examples 25 --jobs 1 --journal journal --json"
        assert main([*flags.split(), features]) == 0
        return json.loads(capsys.readouterr().out)

    return lambda: [run("--plain"), run("--all-features")]


def test_a_users_campaign_resumes(campaigns):
    shutil.copy(RELEASED, "journal")
    assert [campaign["resumed"] for campaign in campaigns()] == [25, 25]


@pytest.mark.skipif(version("hypothesis") != INSTALLED_THEN["hypothesis"], reason="draws vary by version")
def test_a_seed_draws_what_it_drew(campaigns):
    def digests(journal):
        return [json.loads(line)["result"]["digests"] for line in journal.read_text().splitlines()[1:]]

    campaigns()
    assert digests(Path("journal")) == digests(RELEASED)
