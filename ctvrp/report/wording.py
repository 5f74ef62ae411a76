"""A problem's places, vehicle types and loads as they are called in sentences and tables."""

import re
from collections import Counter
from collections.abc import Iterable, Sequence

from ctvrp.problem import Fleet, Problem
from ctvrp.quantities.numbers import as_decimal, show
from ctvrp.report.display import counted, plain
from ctvrp.report.particulars import load_unit
from ctvrp.rules import Rule, Serve


def names(problem: Problem, nodes: Sequence[int], most: int) -> str:
    """The labels of `nodes`, cut off after `most` of them if that saves two or more."""
    if len(nodes) == most + 1:
        most += 1
    listed = ", ".join(plain(problem.labels[node]) for node in nodes[:most])
    return listed if len(nodes) <= most else f"{listed} and {len(nodes) - most:,} more"


def type_name(problem: Problem, vehicle_type: int) -> str:
    """Its own name, or else such as "type 0"."""
    return plain(type_names(problem)[vehicle_type])


def type_names(problem: Problem) -> list[str]:
    """A different name for each type. They are the user's text, and not yet `plain`."""
    given = [vehicle.name.strip() for vehicle in problem.vehicle_types]
    uses = Counter(name.casefold() for name in given)
    unique = []
    for k, name in enumerate(given):
        if not name:
            unique.append(f"type {k}")
        elif uses[name.casefold()] > 1 or re.fullmatch(r"(?:type )?[\d,]+", name, re.IGNORECASE):
            unique.append(f"type {k} ({name})")
        else:
            unique.append(name)
    return unique


def of_kind(problem: Problem, kind: int) -> str:
    """What follows an amount where there are several kinds of load."""
    if len(problem.load_kinds) == 1:
        return ""
    unit = load_unit(problem, kind)
    return f" of load {kind + 1}" + (f" ({unit})" if unit else "")


def unit_after(problem: Problem, kind: int) -> str:
    """Such as " kg", where that tells several kinds of load apart."""
    unit = load_unit(problem, kind)
    return f" {unit}" if unit and len(problem.load_kinds) > 1 else ""


def carried_kinds(problem: Problem) -> list[int]:
    """The kinds of load that are worth showing. A problem such as orienteering has none."""
    return [
        kind
        for kind, load in enumerate(problem.load_kinds)
        if any(load.capacities) or any(load.deliveries) or any(load.pickups)
    ]


def has_own_pickups(problem: Problem) -> bool:
    return any(load.pickups != load.deliveries for load in problem.load_kinds)


def shows_pickups(problem: Problem) -> bool:
    """Whether anyone ordered a pickup. Those that only default to the deliveries are not shown."""
    stated = any(reading.field.startswith("pickup") for reading in problem.provenance.readings)
    return (stated or has_own_pickups(problem)) and any(any(load.pickups) for load in problem.load_kinds)


def capacity_text(problem: Problem, vehicle_type: int) -> str:
    """Such as "160", or with several loads "900 / 6.5"."""
    return " / ".join(
        show(load.capacities[vehicle_type], load.decimals) + unit_after(problem, kind)
        for kind, load in enumerate(problem.load_kinds)
    )


def fleet_text(problem: Problem) -> str:
    """Such as "exactly 2 vehicles of capacity 160" or "at most 5 vehicles of 2 types"."""
    counts = [vehicle.count for vehicle in problem.exact_types]
    vehicles = counted(sum(filter(None, counts)), "vehicle")
    if None not in counts:
        size = f"exactly {vehicles}" if problem.fleet is Fleet.EXACT else f"at most {vehicles}"
    elif problem.fleet is Fleet.EXACT:
        size = f"at least {vehicles}"
    else:
        size = "any number of vehicles"
    if len(counts) > 1:
        return f"{size} of {len(counts):,} types"
    return f"{size} of capacity {capacity_text(problem, 0)}" if carried_kinds(problem) else size


def served_text(problem: Problem) -> str:
    """What a plan is to serve, such as "16 of 20 customers" or "the most of 20 customers"."""
    wanted = problem.served_counts[-1]
    customers = counted(len(problem.customers), "customer")
    if problem.serve is Serve.EXACT:
        return f"{wanted:,} of {customers}"
    choice = {Serve.ANY: "any", Serve.MOST: "the most", Serve.OPTIONAL: "any or none"}[problem.serve]
    limit = f", up to {wanted:,}" if problem.n0 < problem.n else ""
    return f"{choice} of {customers}{limit}"


def titled(problem: Problem, text: str) -> str:
    """The text after the problem's name, if it has one."""
    return f"{plain(problem.name)}: {text}" if problem.name else text


def amount_text(problem: Problem, amount: int, kind: int = 0) -> str:
    """A scaled load in a sentence."""
    return f"{as_decimal(amount, problem.load_kinds[kind].decimals):,f}"


def amounts_text(problem: Problem, amounts: Iterable[int]) -> str:
    """A scaled amount of each kind of load, such as "1,200 / 6.5"."""
    texts = (
        amount_text(problem, amount, kind) + unit_after(problem, kind) for kind, amount in enumerate(amounts)
    )
    return " / ".join(texts)


def shows_route_costs(problem: Problem) -> bool:
    """Whether a route's cost says anything: it is neither its length nor, as in orienteering, always 0."""
    return Rule.COSTS in problem.rules and not driving_is_free(problem)


def driving_is_free(problem: Problem) -> bool:
    return not any(vehicle.fixed_cost or vehicle.rate for vehicle in problem.exact_types)
