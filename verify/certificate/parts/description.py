"""Saying in words which problem a certificate is about, and what it proves."""

import hashlib
from typing import Any

from verify.certificate.parts.tree import claims_the_most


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
    deliveries = tuple(stated["deliveries"])
    pickups = tuple(stated["pickups"])
    loads = (deliveries, pickups, stated["capacity"], stated["load_decimals"])
    pieces = [(loads, *stated["routes"], stated["n0"], stated["decimals"])]
    pieces += stated["distances"]
    for key in ("required", "stock", "prizes", "serve", "on_board"):
        if key in stated:
            pieces.append((key.replace("_", "-"), stated[key]))
    if "time" in stated:
        times = [stated["time"][key] for key in ("service", "opens", "closes", "shift", "decimals")]
        pieces.append(("time", *times))
        pieces += stated["time"]["durations"]
    text = "".join(repr(piece) for piece in pieces)
    return hashlib.sha256(text.encode()).hexdigest()


def describe(stated: Any) -> str:
    """Say which problem a certificate is about.

    Args:
        stated: The part "problem" of a document that `load` returned.

    Returns:
        Two or three lines, with the problem's size, its rules and its digest. The name in them is only
        what the file's author chose to call it.
    """
    fewest_routes, most_routes = stated["routes"]
    routes = str(most_routes) if fewest_routes == most_routes else f"{fewest_routes} to {most_routes}"
    capacity = show(stated["capacity"], stated["load_decimals"])
    lines = [
        f"The problem, which the file calls {stated['name'][:80]!a}: {len(stated['distances'])} nodes, "
        f"n0 {stated['n0']}, routes {routes}, capacity {capacity}"
    ]
    rules = rule_names(stated)
    if rules:
        lines.append(f"Its rules: {', '.join(rules)}")
    lines.append(f"SHA-256 {digest(stated)}")
    return "\n".join(lines)


def rule_names(stated: Any) -> list[str]:
    stock = show(stated.get("stock", 0), stated["load_decimals"])
    has_rule = {
        "one-way distances": len(stated["distances"][0]) > 0,
        "missing roads": any(None in row for row in stated["distances"]),
        "required customers": "required" in stated,
        f"a stock of {stock}": "stock" in stated,
        "prizes": "prizes" in stated,
        "serving any number": stated.get("serve") == "any",
        "serving the most": stated.get("serve") == "most",
        "the load on board": "on_board" in stated,
        "time windows or a shift": "time" in stated,
    }
    return [name for name, has in has_rule.items() if has]


def claim_in_words(document: Any) -> str:
    claim = document["claim"]
    if claim["proves"] == "infeasible":
        return "the problem has no plan"
    bound = show(claim["bound"], document["problem"]["decimals"])
    if claim["proves"] == "optimal":
        if claims_the_most(document):
            return f"no plan serves more, and the plan is optimal, at cost {bound}"
        return f"the plan is optimal, at cost {bound}"
    if claims_the_most(document):
        return f"no plan serves more than the file's, and none that serves as many costs less than {bound}"
    return f"no plan costs less than {bound}"
