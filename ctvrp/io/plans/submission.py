"""A plan as someone handed it in: a `.sol` file, or the JSON that `ctvrp solve` writes."""

import json
from dataclasses import dataclass
from decimal import Decimal

from ctvrp.errors import InputError
from ctvrp.io.plans.numbering import NUMBERINGS, STANDARD
from ctvrp.io.plans.sol import parse_sol
from ctvrp.io.text.decoding import FilePath, read_text
from ctvrp.io.text.messages import printable
from ctvrp.io.text.notation import parse_amount
from ctvrp.problem import NodeId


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
    wrong = InputError(f'{source}: "routes" must be a list of routes, each a list of node ids.')

    def node(stop: object) -> NodeId:
        """Programs that keep ids in arrays of floats write 8 as 8.0."""
        if isinstance(stop, Decimal) and stop.adjusted() < 20 and stop == stop.to_integral_value():
            return int(stop)
        if isinstance(stop, bool) or not isinstance(stop, int | str):
            raise wrong
        return stop

    if not isinstance(routes, list) or not all(isinstance(route, list) for route in routes):
        raise wrong
    stops = tuple(tuple(map(node, route)) for route in routes if route)
    stated = None if cost is None else parse_amount(str(cost), f"{source}: the cost")
    return Submission(stops, stated, "ids")
