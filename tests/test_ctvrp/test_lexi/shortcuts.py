"""Ways to run the search with shortcuts off, so that small problems reach the deep code."""

SHORTCUTS = {
    "all": {},
    "no heuristic": {"heuristic": False},
    "HiGHS": {"dense": False, "heuristic": False, "early_enumeration": False, "early_search": False},
    "HiGHS branching": {"dense": False, "heuristic": False, "enumeration": False},
    "no cuts": {"cuts": False},
    "column generation": {"early_enumeration": False},
    "column generation alone": {"heuristic": False, "cuts": False, "early_enumeration": False},
    "reduced-cost fixing": {"heuristic": False, "early_search": False},
    "branching in the pool": {"heuristic": False, "cuts": False, "early_search": False},
    "branching": {"heuristic": False, "enumeration": False, "column_generation": False},
    "branch and price": {"heuristic": False, "cuts": False, "enumeration": False},
}
