"""Ways to run the search with shortcuts off, so that small problems reach the deep code."""

SHORTCUTS = {
    "all": {},
    "no first plan": {"first_plan": False},
    "HiGHS": {"dense": False, "first_plan": False, "early_listing": False, "early_search": False},
    "HiGHS branching": {"dense": False, "first_plan": False, "listing": False},
    "no cuts": {"cuts": False},
    "route prices": {"early_listing": False},
    "route prices alone": {"first_plan": False, "cuts": False, "early_listing": False},
    "thinning": {"first_plan": False, "early_search": False},
    "splits of letters": {"first_plan": False, "cuts": False, "early_search": False},
    "branching": {"first_plan": False, "listing": False, "route_prices": False},
    "branch and price": {"first_plan": False, "cuts": False, "listing": False},
}
