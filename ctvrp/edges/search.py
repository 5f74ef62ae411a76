"""One resumable search for each number of routes, and what can be read from it between steps."""

import numpy as np

from ctvrp.edges import kernels
from ctvrp.edges.alphabet import Alphabet
from ctvrp.edges.kernels import INFINITY, LENGTH, NEXT_LETTER, Rules, Word
from ctvrp.problem import Problem
from ctvrp.result import Routes


class Search:
    """The words of B = n0 + m - 1 letters in dictionary order, for exactly m = `routes` routes."""

    def __init__(self, problem: Problem, alphabet: Alphabet, routes: int) -> None:
        deliveries, pickups = (np.array(values, dtype=np.int64) for values in problem.loads[:2])
        self.alphabet = alphabet
        self.full_length = problem.n0 + routes - 1
        self.rules = Rules(deliveries, pickups, problem.loads.capacity, problem.n0 - 1, routes)
        self.word = Word(
            letters=np.zeros(self.full_length, dtype=np.int64),
            degree=np.zeros(problem.n, dtype=np.int64),
            far_end=np.arange(problem.n, dtype=np.int64),
            delivered=deliveries.copy(),
            picked_up=pickups.copy(),
            undo=np.zeros((self.full_length, kernels.PICKED_UP + 1), dtype=np.int64),
            cursor=np.zeros(kernels.OUTCOME + 1, dtype=np.int64),
            best=np.zeros(self.full_length, dtype=np.int64),
        )
        self.word.cursor[NEXT_LETTER] = 1

    @property
    def finished(self) -> bool:
        """Whether every word has been tried or ruled out."""
        return bool(self.word.cursor[LENGTH] < 0)

    def advance(self, trial_value: int, steps: int) -> int:
        """Try up to `steps` letters in search of a plan below `trial_value`; return the new trial value."""
        return int(kernels.advance(self.alphabet, self.rules, self.word, trial_value, steps))

    def next_word(self) -> list[int]:
        """The partial word that the next step will try."""
        length, letter = self.word.cursor[[LENGTH, NEXT_LETTER]].tolist()
        return [*self.word.letters[:length].tolist(), letter]

    def value(self, letters: list[int]) -> int:
        """The paper's V."""
        return int(self.alphabet.cost[letters].sum())

    def lower_bound(self, letters: list[int]) -> int:
        """The paper's LB; infinite if too few letters remain to complete the word."""
        last = letters[-1]
        missing = self.full_length - len(letters)
        if last + missing > self.alphabet.size:
            return INFINITY
        cumulative = self.alphabet.cumulative
        return self.value(letters) + int(cumulative[last + missing] - cumulative[last])

    def open_bound(self) -> int:
        """The least cost of any word that the search has yet to reach.

        Such a word starts with `next_word`, or leaves it at some place for a later letter.
        """
        if self.finished:
            return INFINITY
        cost, cumulative, _, _ = self.alphabet
        word = np.array(self.next_word())
        before = np.append(0, np.cumsum(cost[word[:-1]]))  # by place, as are the next two
        first = np.append(word[:-1] + 1, word[-1])
        last = first + self.full_length - 1 - np.arange(len(word))
        fits = last <= self.alphabet.size
        return int(
            (before[fits] + cumulative[last[fits]] - cumulative[first[fits] - 1]).min(initial=INFINITY)
        )

    def best_value(self) -> int:
        """The cost of the last plan that this search found; infinite before the first."""
        return self.value(self.word.best.tolist()) if self.word.best[0] else INFINITY

    def best_routes(self) -> Routes:
        """The last plan that this search found, traced out from the depot."""
        neighbours: dict[int, list[int]] = {}
        for letter in map(self.alphabet.letter, self.word.best.tolist()):
            neighbours.setdefault(letter.row, []).append(letter.column)
            neighbours.setdefault(letter.column, []).append(letter.row)
        routes = []
        while neighbours[0]:
            walk = [0]
            while len(walk) == 1 or walk[-1] != 0:
                following = min(neighbours[walk[-1]])
                neighbours[walk[-1]].remove(following)
                neighbours[following].remove(walk[-1])
                walk.append(following)
            routes.append(tuple(walk[1:-1]))
        return tuple(routes)


def bytes_of_search(problem: Problem, routes: int) -> int:
    """The size of a `Search`: six numbers for each node, and six for each place in a word."""
    return 8 * 6 * (problem.n + problem.n0 + routes)


def useful_route_counts(problem: Problem) -> list[int]:
    """The allowed numbers of routes that have a customer each, and room for the lightest customers."""
    deliveries, pickups, capacity, _ = problem.loads
    fitting = [i for i in range(1, problem.n) if max(deliveries[i], pickups[i]) <= capacity]
    customers = problem.n0 - 1
    if len(fitting) < customers:
        return []
    least = max(sum(sorted(amounts[i] for i in fitting)[:customers]) for amounts in (deliveries, pickups))
    return [m for m in problem.route_counts if m <= customers and least <= m * capacity]
