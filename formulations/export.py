"""The model as the text of an LP or MPS file that says what it lacks."""

import tempfile
import textwrap
import warnings
from pathlib import Path
from typing import Literal, NamedTuple

from ctvrp.errors import InputWarning
from ctvrp.problem import Problem
from ctvrp.quantities.numbers import show
from ctvrp.rules import Serve, phrases, refuse_rules
from formulations.model.compact import add_flows, put_fewest_routes_first, put_number_served_first
from formulations.model.form import Form
from formulations.model.forms import write_form
from formulations.model.scope import Scope
from formulations.model.three_index import ThreeIndex
from formulations.rules_taken import MODEL_RULES
from formulations.solvers.tolerances import caution_on_tolerances
from formulations.solvers.translate import to_pulp

MAX_DIGITS = 12
"""PuLP writes no more digits of a number than this."""


class Export(NamedTuple):
    """A file's text, and what a user should know of it.

    Attributes:
        text: The LP or MPS file.
        model: The name of the form that was written.
        variables: How many variables it has.
        rows: How many rows.
        missing: The lazy rows that it lacks, by name.
        notice: Sentences on how its optimum relates to the problem's. They head the file too.
    """

    text: str
    model: str
    variables: int
    rows: int
    missing: tuple[str, ...]
    notice: str


def export(
    problem: Problem,
    file_format: Literal["lp", "mps"] = "lp",
    model: str = "auto",
    compact: bool = True,
    *,
    spare_folder: Path | None = None,
) -> Export:
    """Write the model, with costs in the user's units.

    In serving the most, the objective also charges for each customer too few. Where the fewest routes come
    first, it charges for each route. The notice says how much.

    Args:
        problem: The problem, with any rules and any fleet.
        file_format: "lp" or "mps".
        model: The form: "three-index" or "two-index". "auto" takes the first while that is small, and for
            several vehicle types, which the second refuses.
        compact: Flow rows stand in for the lazy ones, so that the file's optimum is the problem's.
            Without them, the file is only a relaxation.
        spare_folder: PuLP writes only to files. This folder is used if the temporary one has no room.

    Returns:
        The text, and what a user should know of it.

    Raises:
        ctvrp.InputError: The form is none of these, or it cannot hold the problem.
        OSError: No folder has room for the text.

    Warns:
        ctvrp.InputWarning: Numbers were rounded to 12 digits, or the figures are too near the tolerances of
            a floating-point solver.

    >>> problem = Problem([[0, 2, 3], [2, 0, 1], [3, 1, 0]], [0, 4, 5], vehicles=1, capacity=9)
    >>> export(problem, model="three-index", compact=False).missing
    ('subtour elimination (11)',)
    """
    refuse_rules(problem.rules.difference(MODEL_RULES), "The 0-1 model")
    form = write_form(Scope(problem), model)
    lazy = _lazy_rows(form)
    if compact:
        add_flows(form)
        notice = (
            f"Flow rows replace the lazy rows for {' and '.join(lazy)}, "
            "so this file's optimum is the problem's."
        )
    else:
        notice = (
            f"This file lacks the lazy rows for {' and '.join(lazy)}: "
            "its optimum is only a lower bound, and its solution may not be a plan."
        )
    notice += _put_priorities_first(form)
    _warn_of_lost_digits(form)
    caution = caution_on_tolerances(form, compact)
    if caution:
        warnings.warn(caution, InputWarning, stacklevel=2)
    served = problem.n0 if problem.serve is Serve.EXACT else f"up to {problem.n0}"
    rules = f"The problem has {phrases(problem.rules)}." if problem.rules else ""
    remarks = [
        f"Capacitated truncated VRP, {form.name} model: {served} of {problem.n} nodes are served.",
        *_legend(form),
    ]
    for paragraph in (rules, notice, caution):
        remarks += textwrap.wrap(paragraph, 76)
    mark = "\\" if file_format == "lp" else "*"
    text = "".join(f"{mark} {remark}\n" for remark in remarks) + _body(form, file_format, spare_folder)
    missing = () if compact else lazy
    return Export(text, form.name, len(form.model.variables), len(form.model.rows), missing, notice)


def _put_priorities_first(form: Form) -> str:
    """Charge for what comes before the cost. Returns the sentences that say so."""
    problem = form.scope.problem
    sentences = ""
    route_charge = 0
    if problem.fewest_vehicles:
        route_charge = put_fewest_routes_first(form)
        sentences += (
            f" To use the fewest routes, its objective charges {show(route_charge, problem.decimals)} "
            "for each route (the variable m), so solve it with a relative gap of 0."
        )
    if problem.serve is Serve.MOST:
        charge = show(put_number_served_first(form, route_charge), problem.decimals)
        sentences += (
            f" To serve the most, its objective adds {charge} to the cost for each customer short of "
            f"{form.scope.counts[-1]} (the variable shortfall), so solve it with a relative gap of 0."
        )
    return sentences


def _legend(form: Form) -> list[str]:
    """Lines that say what the numbers in the variables' names stand for."""
    problem = form.scope.problem
    lines = ["Node 0 is the depot, and the customers count from 1 in the instance's order."]
    if problem.depots > 1 or any(vehicle.end is None for vehicle in problem.exact_types):
        lines.append("A vehicle leaves node 0 at its own start, and enters it where its route ends.")
    if isinstance(form, ThreeIndex) and form.scope.mixed:
        for index, alike in enumerate(form.alike):
            if alike:
                lines.append(f"Vehicle type {index} has the vehicles from {alike[0] + 1} to {alike[-1] + 1}.")
    return lines


def _lazy_rows(form: Form) -> tuple[str, ...]:
    scope = form.scope
    limited = {name for vehicle in scope.vehicles for name in vehicle.timetables}
    is_lazy = {
        "capacity (8), (10)": not form.holds_capacity,
        "subtour elimination (11)": True,
        "the load on board": bool(scope.on_board),
        "time": "time" in limited,
        "the limit on stops": scope.stops is not None and not form.holds_capacity,
        "the limit on distance": "distance" in limited and not form.holds_capacity,
    }
    return tuple(name for name, lazy in is_lazy.items() if lazy)


def _body(form: Form, file_format: str, spare_folder: Path | None) -> str:
    objective = "cost" if form.scope.problem.rules else "length"
    problem, _ = to_pulp(form.model, form.scope.problem.decimals, objective)
    write = problem.writeLP if file_format == "lp" else problem.writeMPS

    def text_by_way_of(parent: Path | None) -> str:
        with tempfile.TemporaryDirectory(prefix="ctvrp-model-", dir=parent) as folder:
            path = Path(folder, "model")
            write(str(path))
            return path.read_text(encoding="ascii")

    try:
        return text_by_way_of(None)
    except OSError:
        if spare_folder is None:
            raise
        return text_by_way_of(spare_folder)


def _warn_of_lost_digits(form: Form) -> None:
    numbers = {variable.cost for variable in form.model.variables}
    numbers.update(abs(weight) for row in form.model.rows for weight in (*row.terms.values(), row.limit))
    if any(len(str(number).rstrip("0")) > MAX_DIGITS for number in numbers):
        message = f"Numbers were rounded to {MAX_DIGITS} digits, so the file is not exactly this problem."
        warnings.warn(message, InputWarning, stacklevel=3)
