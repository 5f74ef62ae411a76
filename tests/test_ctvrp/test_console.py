"""What every command inherits from `ctvrp.console`."""

import errno
import io
import json
import os
import sys
import warnings
from decimal import Decimal
from pathlib import Path

import pytest

from ctvrp import InputError, InputWarning, Problem, console


def raising(error):
    def main(argv):
        raise error

    return main


def parsing(argv):
    parser = console.Parser(prog="tool")
    console.add_common_flags(parser)
    parser.parse_args(argv)
    return console.HOLDS


@pytest.mark.parametrize(
    ("error", "code", "said"),
    [
        (InputError('Row 2: "\x1b[2J\nx" is bad.'), 2, 'error: Row 2: "\\x1b[2J x" is bad.\n'),
        (OSError(errno.EACCES, "Permission denied", "a.csv"), 2, "error: a.csv: permission denied.\n"),
        (MemoryError(), 3, "error: The machine ran out of memory.\n"),
        (KeyboardInterrupt(), 130, "Interrupted.\n"),
    ],
)
def test_an_error_is_one_line_and_its_code(capsys, error, code, said):
    assert console.run(raising(error), []) == code
    assert capsys.readouterr() == ("", said)


def test_a_crash_does_not_exit_like_a_verdict(capsys):
    assert console.run(raising(ZeroDivisionError("oops")), []) == 70
    assert "ZeroDivisionError: oops" in capsys.readouterr().err


@pytest.mark.parametrize("limit", ["0", "-1", "nan", "inf", "soon"])
def test_a_time_limit_is_a_positive_number(capsys, limit):
    assert console.run(parsing, [f"--time-limit={limit}"]) == 2
    said = f'error: Argument --time-limit: "{limit}" is not a number above 0; see "tool --help".\n'
    assert capsys.readouterr().err == said


def test_help_succeeds_and_flags_are_not_abbreviated(capsys):
    assert console.run(parsing, ["--help"]) == 0
    assert "--time-limit" in capsys.readouterr().out
    assert console.run(parsing, ["--time", "1"]) == 2


def test_a_repeated_warning_is_one_line(capsys):
    def main(argv):
        for _ in range(2):
            warnings.warn("Mind the gap.", InputWarning, stacklevel=1)
        return 1

    assert console.run(main, []) == 1
    assert capsys.readouterr() == ("", "warning: Mind the gap.\n")


def printing(argv):
    print("Zoë 村")
    return console.FAILS


def test_a_terminal_gets_escapes_for_letters_it_lacks(monkeypatch):
    terminal = io.TextIOWrapper(io.BytesIO(), encoding="latin-1", newline="")
    monkeypatch.setattr(sys, "stdout", terminal)
    assert console.run(printing, []) == 1
    assert terminal.buffer.getvalue() == b"Zo\xeb \\u6751\n"


def test_a_closed_pipe_leaves_the_verdict(monkeypatch, capsys):
    reading, writing = os.pipe()
    os.close(reading)
    with open(writing, "w") as pipe, monkeypatch.context() as patch:
        patch.setattr(sys, "stdout", pipe)
        assert console.run(printing, []) == 1
    assert capsys.readouterr().err == ""


@pytest.mark.skipif(not Path("/dev/full").exists(), reason="needs /dev/full")
def test_a_full_disk_on_standard_output_is_an_error(monkeypatch, capsys):
    with open("/dev/full", "w") as full, monkeypatch.context() as patch:
        patch.setattr(sys, "stdout", full)
        assert console.run(printing, []) == 2
    assert capsys.readouterr().err == "error: Standard output: no space left on device.\n"


def test_json_is_ascii_and_takes_decimals_and_paths(capsys):
    console.print_json(["村\x9b", Decimal("2.0"), Decimal("2.5"), Path("a")])
    printed = capsys.readouterr().out
    assert printed.isascii()
    assert json.loads(printed) == ["村\x9b", 2, 2.5, "a"]


def test_columns_allow_for_wide_and_combining_letters():
    table = console.format_table(["name", "n"], [["村村", 1], ["e\u0301", 2]])
    assert table.splitlines() == ["name  n", "村村  1", "e\u0301     2"]


def test_a_plan_with_pickups_or_unknown_stops_can_be_described():
    problem = Problem([[0, 2, 3], [2, 0, 1], [3, 1, 0]], [0, 4, 5], 2, 9, pickups=[0, 1, 1], labels="D\x07B")
    assert console.describe_plan(problem, [[1], [2, 7, -1]]).splitlines() == [
        "Route 1 (load 4 of 9, pickups 1, length 4): D -> \\x07 -> D",
        "Route 2: D -> B -> ? -> ? -> D",
        "Unserved: none",
    ]
