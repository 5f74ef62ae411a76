"""Routes that the load rule `totals` allows, and that yet carry too much between two stops."""

from ctvrp.problem import Problem
from ctvrp.rules import LoadRule
from verify.feasibility.rules import broken_on_the_road, overload_words, overloads
from verify.feasibility.tours import Tour


def allowed_overloads(problem: Problem, tours: list[Tour]) -> tuple[list[str], tuple[int, ...]]:
    """The routes that fit when they leave and return, but not in between.

    Returns a warning for each, and the positions of those that driving the other way does not cure.
    """
    if problem.load_rule is not LoadRule.TOTALS:  # such a route is then a violation
        return [], ()
    warnings = []
    overloaded = []
    for index, tour in enumerate(tours):
        if leg := next(overloads(tour), None):
            objection = _against_turning(tour)
            if objection:
                overloaded.append(index)
            warnings.append(
                f"{overload_words(tour, leg)}; driven the other way it {objection or 'fits'}. "
                "--load-rule on-board forbids such a leg."
            )
    return warnings, tuple(overloaded)


def _against_turning(tour: Tour) -> str | None:
    """Why driving the route the other way is no cure for its overload; None if it is one."""
    turned = tour._replace(stops=tour.stops[::-1])
    if any(overloads(turned)):
        return "overloads too"
    if fault := next(broken_on_the_road(turned), None):
        return {"missing road": "lacks a road", "distance": "is too long"}.get(fault.kind, "is late")
    forth = tour.length()
    back = turned.length()
    return "is longer" if forth is not None and back is not None and back > forth else None
