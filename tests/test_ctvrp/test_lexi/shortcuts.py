"""Ways to run the search with shortcuts off, so that small problems reach the deep code."""

SHORTCUTS = {
    "all": {},
    "no heuristic": {"heuristic": False},
    "no cuts": {"cuts": False},
    "column generation": {"early_enumeration": False},
    "column generation alone": {"heuristic": False, "cuts": False, "early_enumeration": False},
    "reduced-cost fixing": {"heuristic": False, "early_search": False},
    "branching in the pool": {"heuristic": False, "cuts": False, "early_search": False},
    "branching": {"heuristic": False, "enumeration": False, "column_generation": False},
    "rank-1 cuts in pricing": {"heuristic": False, "capacity_cuts": False, "enumeration": False},
    "growing memories": {"capacity_cuts": False, "neighbours": 0, "enumeration": False},
    "rank-1 cuts in enumeration": {"capacity_cuts": False, "neighbours": 1, "early_enumeration": False},
    "branch and price": {"heuristic": False, "cuts": False, "enumeration": False},
}
