"""What a released module listed in its `__all__` is public, and can still be imported from there."""

import importlib
from pathlib import Path

import pytest

LINES = Path(__file__).with_name("exported-names.txt").read_text().splitlines()


@pytest.mark.parametrize("line", LINES, ids=lambda line: line.split()[0])
def test_a_released_name_stays(line):
    module, *names = line.split()
    found = importlib.import_module(module)
    assert [name for name in names if not hasattr(found, name)] == []
