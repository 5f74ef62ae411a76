"""Fixtures for reading. A warning that a test does not expect fails it."""

import warnings

import pytest

import ctvrp


@pytest.fixture(autouse=True)
def strict(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    with warnings.catch_warnings():
        warnings.simplefilter("error", ctvrp.InputWarning)
        yield
