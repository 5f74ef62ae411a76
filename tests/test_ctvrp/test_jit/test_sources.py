"""Which files count as the source of a module's kernels."""

import pytest

from ctvrp.jit.sources import digest_of_sources


@pytest.mark.parametrize(
    ("statement", "counts"),
    [
        ("from toy.constants import BASE", True),
        ("from toy import (\n    other,\n    constants as named,\n)", True),
        ("from toy import (  # one (or more)\n    constants,\n)", True),
        ("from toy import other, \\\n    constants", True),
        ("import toy.tuning", True),
        ("from . import constants", True),
        ("from .tuning import *", True),
        ("def late():\n    from toy.constants import BASE", True),
        ('"""Others\nimport this, but not now."""\nimport toy.constants', True),
        ("from toy import user, helpers", False),
        ("import constants", False),
    ],
)
def test_a_file_counts_if_imports_lead_to_it(toy, statement, counts):
    source = toy.folder / "user.py"
    source.write_text(statement + "\n")
    before = digest_of_sources("toy.user", source)
    toy.edit("constants.py", "3", "4")
    toy.forget()
    assert (digest_of_sources("toy.user", source) != before) == counts
