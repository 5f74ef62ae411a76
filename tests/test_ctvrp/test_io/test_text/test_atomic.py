"""A file is written whole or not at all."""

import os
from pathlib import Path

from ctvrp.io.text.atomic import check_writable, write_atomically
from tests.test_ctvrp.test_io.samples import refusal, save


def test_a_failure_leaves_the_old_file_and_nothing_else(monkeypatch):
    def full(descriptor):
        raise OSError(28, "No space left on device")

    monkeypatch.setattr(os, "fsync", full)
    assert "No space left" in refusal(write_atomically, save("old", "a.sol"), "new")
    assert (Path("a.sol").read_text(), os.listdir()) == ("old", ["a.sol"])


def test_a_link_is_followed_and_permissions_are_kept():
    os.chmod(save("old", "a.sol"), 0o640)
    os.symlink("a.sol", "link.sol")
    write_atomically("link.sol", "new")
    assert (Path("a.sol").read_text(), os.stat("a.sol").st_mode & 0o777) == ("new", 0o640)


def test_checking_a_path_leaves_nothing():
    check_writable("a.sol")
    assert os.listdir() == []
    assert "its folder does not exist" in refusal(check_writable, "gone/a.sol")
    assert "it is a folder" in refusal(check_writable, ".")
