"""The alphabet table and the first steps of the search as text, to read beside the paper."""

from collections.abc import Sequence
from itertools import islice

from ctvrp.edges import kernels
from ctvrp.edges.alphabet import Alphabet
from ctvrp.edges.kernels import INFINITY
from ctvrp.edges.search import Search, useful_route_counts
from ctvrp.problem import Problem
from ctvrp.quantities.numbers import show

REASONS = {
    kernels.ACCEPTED: "accepted",
    kernels.PLAN: "accepted: a full word, so VT = V; backtrack",
    kernels.BOUND: "dropped: LB >= VT, as for every later letter; backtrack",
    kernels.EXHAUSTED: "dropped: too few letters remain; backtrack",
    kernels.TWIN: "dropped: a depot edge's second copy needs its first",
    kernels.DEGREE: "dropped: a third edge at a customer (4), (5)",
    kernels.DEPOT_DEGREE: "dropped: more than 2m edges at the depot (3)",
    kernels.TRUNCATION: "dropped: more than n0 nodes (2)",
    kernels.SUBTOUR: "dropped: a cycle that misses the depot (11)",
    kernels.CAPACITY: "dropped: more than a vehicle carries (8), (10)",
}


def trace(problem: Problem, steps: int = 60, letters: int = 600) -> str:
    """The first `letters` lines of the alphabet table, then the first `steps` steps of the search.

    The steps are those of the compiled search itself, taken one at a time. Where the fleet is not
    exact, they are those for the fewest routes that could do.
    """
    alphabet = Alphabet.of(problem)
    lines = [f"Alphabet table: {alphabet.size} letters (each depot edge twice)", ""]
    lines += _alphabet_table(problem, alphabet, letters)
    counts = useful_route_counts(problem)
    if not counts:
        return "\n".join([*lines, "", "No search is needed: this fleet cannot serve that many customers."])
    search = Search(problem, alphabet, counts[0])
    lines += [
        "",
        f"Search with m = {counts[0]}: a full word has B = n0 + m - 1 = {search.full_length} letters",
        "LB = V + CC(a + B - r) - CC(a), for a word of r letters that ends in a",
        "",
    ]
    return "\n".join(lines + _steps(problem, search, steps))


def _alphabet_table(problem: Problem, alphabet: Alphabet, letters: int) -> list[str]:
    rows = [
        (str(number), _cost(problem, cost), _cost(problem, cumulative), _id(problem, i), _id(problem, j))
        for number, cost, cumulative, i, j in islice(alphabet.letters(), max(letters, 0))
    ]
    rest = alphabet.size - len(rows)
    return _align([("SN", "C*", "CC", "R", "CL"), *rows]) + ([f"... and {rest} more"] if rest else [])


def _steps(problem: Problem, search: Search, steps: int) -> list[str]:
    rows = [("Step", "Word", "Edge", "V", "LB", "VT", "Outcome")]
    trial_value = INFINITY
    while len(rows) <= steps and not search.finished:
        word = search.next_word()
        edge = "-"
        value = "-"
        if word[-1] <= search.alphabet.size:
            letter = search.alphabet.letter(word[-1])
            edge = f"{_id(problem, letter.row)}-{_id(problem, letter.column)}"
            value = _cost(problem, search.value(word))
        bounds = _cost(problem, search.lower_bound(word)), _cost(problem, trial_value)
        trial_value = search.advance(trial_value, steps=1)
        reason = REASONS[int(search.word.cursor[kernels.OUTCOME])]
        rows.append((str(len(rows)), " ".join(map(str, word)), edge, value, *bounds, reason))
    ending = "The search is over" if search.finished else "The search goes on"
    return [*_align(rows, left=(1, 6)), "", f"{ending}, with VT = {_cost(problem, trial_value)}."]


def _cost(problem: Problem, value: int) -> str:
    return "inf" if value == INFINITY else show(value, problem.decimals)


def _id(problem: Problem, node: int) -> str:
    return "".join(char if char.isprintable() else "?" for char in str(problem.ids[node]))


def _align(rows: Sequence[Sequence[str]], left: Sequence[int] = ()) -> list[str]:
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    return [
        "  ".join(
            cell.ljust(widths[k]) if k in left else cell.rjust(widths[k]) for k, cell in enumerate(row)
        ).rstrip()
        for row in rows
    ]
