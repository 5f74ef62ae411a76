"""Saying in words which problem a certificate is about, and what it proves."""

import hashlib
from collections.abc import Sequence
from typing import Any, NamedTuple

from verify.certificate.parts.tree import claims_the_fewest, claims_the_most, leaves_priorities_open
from verify.certificate.parts.upgrading import problem_in_version_3


def show(number: int, decimals: int) -> str:
    """Write a scaled integer as the decimal number that it stands for.

    Args:
        number: The integer, such as 17305.
        decimals: How many of its digits come after the point, such as 2.

    Returns:
        The exact text, such as "173.05".
    """
    if decimals == 0:
        return str(number)
    sign = "-" if number < 0 else ""
    whole, fraction = divmod(abs(number), 10**decimals)
    return f"{sign}{whole}.{fraction:0{decimals}}"


def digest(stated: Any) -> str:
    """Hash all of a problem that decides its optimum.

    Args:
        stated: The part "problem" of a document that `load` returned.

    Returns:
        The SHA-256 in hexadecimal. It equals `ctvrp.Problem.digest()` of the same problem, so the order and
        the form of what is hashed must not change.
    """
    stated = problem_in_version_3(stated)
    load = stated["loads"][0]
    capacity = largest_capacities(stated)[0]
    first_load = (tuple(load["deliveries"]), tuple(load["pickups"]), capacity, load["decimals"])
    pieces: list[Any] = [(first_load, *stated["routes"], stated["n0"], stated["decimals"])]
    pieces += stated["distances"]
    rules = {
        "required": stated.get("required"),
        "stock": load["stock"],
        "prizes": stated.get("prizes"),
        "serve": stated.get("serve"),
        "on-board": stated.get("on_board"),
    }
    pieces += [(name, figures) for name, figures in rules.items() if figures is not None]
    if "time" in stated:
        times = [stated["time"][key] for key in ("service", "opens", "closes", "shift", "decimals")]
        pieces.append(("time", *times))
        pieces += stated["time"]["durations"]
    pieces += [(rule.key, rule.figures) for rule in fleet_rules(stated)]
    text = "".join(repr(piece) for piece in pieces)
    return hashlib.sha256(text.encode()).hexdigest()


def largest_capacities(stated: Any) -> list[int]:
    """For each load, the largest capacity of any type."""
    by_load = zip(*(vehicle["capacities"] for vehicle in stated["types"]), strict=True)
    return [max(capacities) for capacities in by_load]


class FleetRule(NamedTuple):
    """A rule that came with version 3: its name and figures in the digest, and its name in a sentence."""

    key: str
    figures: Any
    phrase: str


def fleet_rules(stated: Any) -> list[FleetRule]:
    """Each way in which the problem is not that of one depot, one load and one plain type."""
    types = stated["types"]
    depots = stated["depots"]
    customers = range(depots, len(stated["distances"]))
    common_shift = stated["time"]["shift"] if "time" in stated else None

    def of_types(*keys: str) -> list[list[Any]]:
        return [[vehicle[key] for key in keys] for vehicle in types]

    def any_is_not(**plain: Any) -> bool:
        return any(vehicle[key] != figure for vehicle in types for key, figure in plain.items())

    rules = []
    if depots > 1:
        rules.append(FleetRule("depots", (depots, of_types("start", "end")), f"{depots} depots"))
    if len(types) > 1:
        capacities = [[tuple(vehicle["capacities"])] for vehicle in types]
        routes = [vehicle["routes"] for vehicle in types]
        rules.append(FleetRule("types", (capacities, routes), f"{len(types)} vehicle types"))
    if any_is_not(fixed=0, rate=1) or stated["distance_decimals"] != stated["decimals"]:
        costs = (stated["distance_decimals"], of_types("fixed", "rate"))
        rules.append(FleetRule("costs", costs, "fixed or running costs"))
    if [None] in of_types("end"):
        rules.append(FleetRule("open", of_types("end"), "open routes"))
    if any_is_not(max_distance=None):
        rules.append(FleetRule("max-distance", of_types("max_distance"), "a limit on distance"))
    if any_is_not(max_stops=None):
        rules.append(FleetRule("max-stops", of_types("max_stops"), "a limit on stops"))
    if any_is_not(allowed=None):
        allowed = [sorted(customers if nodes is None else set(nodes)) for (nodes,) in of_types("allowed")]
        rules.append(FleetRule("allowed", allowed, "allowed customers"))
    if any_is_not(opens=0, closes=None, shift=common_shift):
        rules.append(FleetRule("hours", of_types("opens", "closes", "shift"), "a vehicle type's own hours"))
    if len(stated["loads"]) > 1:
        rules.append(FleetRule("loads", further_loads(stated), f"{len(stated['loads'])} loads"))
    if "free_departure" in stated:
        rules.append(FleetRule("free-departure", True, "a free departure"))
    if "fewest" in stated:
        rules.append(FleetRule("fewest", True, "the fewest routes first"))
    if stated.get("serve") == "optional":
        rules.append(FleetRule("optional", True, "serving any number or nobody"))
    return rules


def further_loads(stated: Any) -> list[tuple[Any, ...]]:
    """The figures of each load but the first, as the digest takes them."""
    figures = []
    for kind, load in enumerate(stated["loads"]):
        capacities = [vehicle["capacities"][kind] for vehicle in stated["types"]]
        figures.append((load["deliveries"], load["pickups"], capacities, load["stock"], load["decimals"]))
    return figures[1:]


def describe(stated: Any) -> str:
    """Say which problem a certificate is about.

    Args:
        stated: The part "problem" of a document that `load` returned.

    Returns:
        Two or three lines, with the problem's size, its rules and its digest. The name in them is only
        what the file's author chose to call it.
    """
    stated = problem_in_version_3(stated)
    fewest_routes, most_routes = stated["routes"]
    routes = str(most_routes) if fewest_routes == most_routes else f"{fewest_routes} to {most_routes}"
    capacity = show_loads(stated, largest_capacities(stated))
    if len(stated["types"]) > 1:
        capacity = f"up to {capacity}"
    lines = [
        f"The problem, which the file calls {stated['name'][:80]!a}: {len(stated['distances'])} nodes, "
        f"n0 {stated['n0']}, routes {routes}, capacity {capacity}"
    ]
    rules = rule_names(stated)
    if rules:
        lines.append(f"Its rules: {', '.join(rules)}")
    lines.append(f"SHA-256 {digest(stated)}")
    return "\n".join(lines)


def show_loads(stated: Any, amounts: Sequence[int | None]) -> str:
    """An amount of each load, where None is no limit."""
    texts = []
    for amount, load in zip(amounts, stated["loads"], strict=True):
        texts.append("any" if amount is None else show(amount, load["decimals"]))
    return " / ".join(texts)


def rule_names(stated: Any) -> list[str]:
    stocks = [load["stock"] for load in stated["loads"]]
    has_rule = {
        "one-way distances": len(stated["distances"][0]) > 0,
        "missing roads": any(None in row for row in stated["distances"]),
        "required customers": "required" in stated,
        f"a stock of {show_loads(stated, stocks)}": any(stock is not None for stock in stocks),
        "prizes": "prizes" in stated,
        "serving any number": stated.get("serve") == "any",
        "serving the most": stated.get("serve") == "most",
        "the load on board": "on_board" in stated,
        "time windows or a shift": "time" in stated,
    }
    return [name for name, has in has_rule.items() if has] + [rule.phrase for rule in fleet_rules(stated)]


def claim_in_words(document: Any) -> str:
    claim = document["claim"]
    if claim["proves"] == "infeasible":
        return "the problem has no plan"
    bound = show(claim["bound"], document["problem"]["decimals"])
    most = claims_the_most(document)
    fewest = claims_the_fewest(document)
    if claim["proves"] == "optimal":
        optimal = f"the plan is optimal, at cost {bound}"
        if most and fewest:
            return f"no plan serves more, none that serves as many has fewer routes, and {optimal}"
        if most:
            return f"no plan serves more, and {optimal}"
        return f"no plan has fewer routes, and {optimal}" if fewest else optimal
    if leaves_priorities_open(document):
        return f"a better plan than the file's may exist, but none costs less than {bound}"
    if most and fewest:
        return (
            "no plan serves more than the file's, none that serves as many has fewer routes, "
            f"and none that equals it in both costs less than {bound}"
        )
    if most:
        return f"no plan serves more than the file's, and none that serves as many costs less than {bound}"
    if fewest:
        return f"no plan has fewer routes than the file's, and none with as many costs less than {bound}"
    return f"no plan costs less than {bound}"
