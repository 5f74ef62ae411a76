"""A plan as someone handed it in: a `.sol` file, or the JSON that `ctvrp solve` writes."""

import json
from dataclasses import dataclass
from decimal import Decimal

from ctvrp.errors import InputError
from ctvrp.io.plans.sol import parse_sol
from ctvrp.io.text.decoding import FilePath, read_text
from ctvrp.io.text.messages import printable
from ctvrp.io.text.notation import parse_amount
from ctvrp.problem import NodeId
from verify.plan.numbering import NUMBERINGS, STANDARD


@dataclass(frozen=True)
class Submission:
    """Routes with their stops as written, and the cost that the file states."""

    routes: tuple[tuple[NodeId, ...], ...]
    cost: Decimal | None = None
    numbering: str = STANDARD


def read_submission(path: FilePath, numbering: str | None = None) -> Submission:
    """Read a plan file. `numbering` is that of a `.sol` file; JSON always holds ids."""
    if numbering not in (None, *NUMBERINGS):
        raise InputError(f'The numbering is "{numbering}"; choose from {", ".join(NUMBERINGS)}.')
    text = read_text(path)
    if text.lstrip().startswith("{"):
        return _parse_json(text, printable(path))
    solution = parse_sol(text, printable(path))
    return Submission(solution.routes, solution.cost, numbering or STANDARD)


def _parse_json(text: str, source: str) -> Submission:
    try:
        document = json.loads(text, parse_float=Decimal)
    except json.JSONDecodeError as error:
        raise InputError(f"{source}, line {error.lineno}: this is not valid JSON ({error.msg}).") from None
    except (ValueError, RecursionError):
        raise InputError(f"{source}: this JSON is too large or too deeply nested for a plan.") from None
    routes, cost = document.get("routes"), document.get("cost")
    if not isinstance(routes, list) or not all(
        isinstance(route, list) and all(type(stop) in (int, str) for stop in route) for route in routes
    ):
        raise InputError(f'{source}: "routes" must be a list of routes, each a list of node ids.')
    stated = None if cost is None else parse_amount(str(cost), f"{source}: the cost")
    return Submission(tuple(tuple(route) for route in routes if route), stated, "ids")
