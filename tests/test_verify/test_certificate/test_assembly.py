"""`checker.py` is exactly what its parts make, and parts that would change in one file are refused."""

import shutil
from pathlib import Path

import pytest

from verify.certificate import assemble, checker
from verify.certificate.parts import file_format, running


def test_the_one_file_is_not_stale():
    is_current = Path(checker.__file__).read_text(encoding="utf-8") == assemble.assembled()
    assert is_current, "edit the parts, and run: python verify/certificate/assemble.py"


def test_the_parts_also_work_as_modules():
    document = file_format.load(Path(__file__).with_name("version-1.json"))
    assert running.check(document, 600) == checker.check(document, 600)
    assert running.check(document, 600)[0] == "verified"


def test_the_introduction_names_the_parts_in_their_order():
    table = checker.__doc__.split("before it.\n\n")[1].split("\n\n")[0]
    listed = [name for line in table.splitlines() for name in line.split("  ")[-1].strip().split(", ")]
    assert listed == assemble.PARTS


@pytest.mark.parametrize(
    ("part", "text", "complaint"),
    [
        ("plan", "def require(): ...", "both basics and plan define require"),
        ("plan", "MAX_NODES: int = 9", "both problem and plan define MAX_NODES"),
        ("plan", "import numpy", "imports numpy"),
        ("plan", "from ctvrp.problem import Problem", "imports ctvrp.problem"),
        ("plan", "from verify.certificate.parts.tree import children", "no earlier part"),
        ("plan", "import math as m", "another name"),
        ("plan", "x = 1\nimport math", "must begin with"),
        ("forgotten", "x = 1", "not in the list"),
    ],
)
def test_parts_that_do_not_fit_into_one_file_are_refused(tmp_path, part, text, complaint):
    folder = shutil.copytree(assemble.FOLDER, tmp_path / "parts")
    (folder / f"{part}.py").write_text(f'"""A part."""\n{text}\n')
    with pytest.raises(ValueError, match=complaint):
        assemble.assembled(folder)
