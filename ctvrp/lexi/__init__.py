"""The primary engine: branch-cut-and-price, closed by a Lexi-search over enumerated routes.

`docs/lexi-search.md` describes the method. Start reading at `engine.py`. Beside the field's terms, the code
uses these.

The problem:

- A plan is a solution: a set of routes. `fleets` and `counts` are ranges of the number of routes.
- A depot's rules are the side constraints of `docs/rules.md`, such as time windows or a limited stock.
- A node is the depot (0) or a customer, and there are n. In `tree/` and `node/` it is mostly a tree node.
- y, or `visits`, says how far each customer is served. For the depot it is the number of routes.

Bounds:

- The cutoff is the greatest cost of a plan that would beat the incumbent. A tree node is closed (pruned) once
  its bound is above the cutoff.
- `least` is a lower bound on the reduced cost of every route. `room` is the greatest reduced cost that a
  route of a better plan can have. In `words/search.py` it limits the sum over all the routes.
- A branch is a tree node's part of the proof (`proof/branch.py`).
- Rows are cuts and branching decisions. `marks` give the set of a row, and a route's tally is its coefficient
  in a rank-1 cut (`proof/rows.py`).

The Lexi-search:

- The pool, or alphabet, is a tree node's enumerated routes. A letter is one of them, and a word is a set of
  disjoint letters. But a set of bits is held in machine words, which the code also calls words.
- To thin a pool is to drop routes by reduced-cost fixing.
- "The paper" means the article from which the Lexi-search comes. `docs/edge-search.md` explains its V, VT, C*
  and CC.

Effort:

- `work` is a deterministic count of effort, in units of about a microsecond. A `deadline` is a value of that
  count, unless it is the budget's own time limit.
- A kernel is a function that numba compiles, and a helper is one that only compiled code calls. A kernel
  counts its effort in `steps`, and the caller converts those to work.
"""
