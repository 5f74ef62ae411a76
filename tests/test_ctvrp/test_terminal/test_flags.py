"""The flags that describe a problem."""

import inspect
from decimal import Decimal

import pytest

import ctvrp
from ctvrp.console import Parser
from ctvrp.terminal.flags import KEYWORDS, add_problem_flags, as_flags, problem_keywords


def parse(*arguments):
    parser = Parser()
    add_problem_flags(parser)
    return problem_keywords(parser.parse_args(arguments))


def test_every_keyword_of_read_is_a_flag():
    assert ("instance", *KEYWORDS) == tuple(inspect.signature(ctvrp.read).parameters)


def test_flags_that_are_not_given_leave_the_choice_to_the_file():
    assert parse("--instance", "a") == {}


def test_keywords_survive_as_flags():
    keywords = {
        **{"library": "my files", "vehicles": 2, "capacity": Decimal("12.5"), "n0": 3, "decimals": 0},
        **{"metric": "geo", "fleet": "at-most", "depot": "-x", "columns": "x=a b,y=c"},
        **{"distances": "r.csv", "symmetrize": "min", "ignore": "-a b,c"},
        **{"must_serve": "A,-B", "stock": "400", "serve": "most", "load_rule": "on-board"},
        **{"speed": "32.5", "service_time": "10min", "shift": "8h"},
    }
    assert parse(*as_flags("a", keywords)) == keywords


def test_a_small_capacity_survives_as_a_flag():
    assert parse(*as_flags("a", {"capacity": Decimal("1.200")})) == {"capacity": Decimal("1.2")}


def test_a_capacity_that_may_be_a_list_is_left_to_the_demands():
    assert parse(*as_flags("a", parse("--instance", "a", "--capacity", "19,2"))) == {"capacity": "19,2"}


@pytest.mark.parametrize(
    ("flag", "first", "last", "ending"),
    [
        ("capacity", 19, 12, "mixed fleets are not supported"),
        ("depot", "A", "B", "several depots are not supported"),
        ("distances", "km.csv", "minutes.csv", "give it once"),
        ("customers", 4, 5, "give it once"),
    ],
)
def test_a_flag_that_is_given_twice_keeps_its_last_value_with_a_warning(flag, first, last, ending):
    with pytest.warns(ctvrp.InputWarning, match=f"--{flag} .* {last} was used, and not {first}; {ending}"):
        assert parse("--instance", "a", f"--{flag}={first}", f"--{flag}={last}") == {flag: last}


@pytest.mark.filterwarnings("error")
def test_the_same_value_twice_is_no_surprise():
    assert parse("--instance", "a", "--capacity", "12", "--capacity", "12.0") == {"capacity": 12}


def test_ignored_columns_add_up():
    assert parse("--instance", "a", "--ignore", "a,b", "--ignore", "c") == {"ignore": "a,b,c"}
    assert as_flags("a", {"ignore": ["a", "b c"]})[2:] == ["--ignore", "a,b c"]


def test_required_customers_add_up():
    assert parse("--instance", "a", "--must-serve", "a,b", "--must-serve", "c") == {"must_serve": "a,b,c"}


def test_columns_can_be_given_in_pieces():
    assert (
        parse("--instance", "a", "--columns", "x=a", "y=b", "--columns", "id=c")["columns"] == "x=a,y=b,id=c"
    )


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        (["--capacity", "1,200"], "ambiguous"),
        (["--capacity", "19,20,25"], "mixed fleets"),
        (["--capacity", "nan"], "not a number"),
        (["--capacity=-1"], "cannot be negative"),
        (["--n0", "3", "--customers", "2"], "not allowed with"),
        (["--fleet", "some"], "invalid choice"),
    ],
)
def test_bad_flags(arguments, cause):
    with pytest.raises(ctvrp.InputError, match=cause):
        parse("--instance", "a", *arguments)
