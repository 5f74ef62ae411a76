"""Backhauls: customers whose goods are collected after every delivery of the route."""

from collections.abc import Sequence

from ctvrp.errors import InputError
from ctvrp.io.drafts.draft import Draft
from ctvrp.io.text.account import left, used
from ctvrp.io.text.notation import parse_whole
from ctvrp.io.tsplib.document import Document
from ctvrp.io.tsplib.scope import BACKHAUL_TYPES, OPEN_TYPES
from ctvrp.problem import Fleet
from ctvrp.rules import LoadRule

_SECTION = "BACKHAUL_SECTION"


def take_backhaul_list(document: Document, ids: Sequence[int]) -> list[int] | None:
    """If the section lists customers, as in LKH's files, remove it and return their indexes.

    In PyVRP's files it holds an amount for each node instead, and is left for `Amounts`.
    """
    if _SECTION not in document.sections:
        return None
    rows = [(line, fields) for line, fields in document.sections[_SECTION].rows() if fields != ["-1"]]
    with_amounts = sum(len(fields) > 1 and fields[-1] != "-1" for _, fields in rows)
    customers = len(ids) - 1
    if with_amounts > 1 and 2 * with_amounts > customers:  # A single row of several numbers is a list.
        return None
    where = document.where(_SECTION)
    kind = document.word("TYPE")
    del document.sections[_SECTION]
    if OPEN_TYPES.fullmatch(kind):
        why = f"as the TYPE is {kind}; remove it, or write TYPE : VRPB and give --open"
        left(f"{document.source}, {_SECTION}", f"{where}: the list of backhaul customers was ignored, {why}.")
        return None
    if not BACKHAUL_TYPES.fullmatch(kind):
        raise InputError(
            f"{where}: {_SECTION} is a list of backhaul customers, which needs TYPE : VRPB; "
            "for pickups, give a row with an amount for each node."
        )
    indexes = {node: k for k, node in enumerate(ids)}
    backhauls = set()
    for line, fields in rows:
        for text in filter("-1".__ne__, fields):
            node = parse_whole(text, f"{document.at(line)}: the backhaul customer")
            if node not in indexes:
                raise InputError(
                    f"{document.at(line)}: {_SECTION} lists node {node}, which the instance does not have."
                )
            backhauls.add(indexes[node])
    return sorted(backhauls)


def add_backhauls(draft: Draft, document: Document, listed: list[int] | None) -> None:
    """Under TYPE VRPB. What a `listed` customer has as its demand is collected."""
    if not BACKHAUL_TYPES.fullmatch(document.word("TYPE")):
        return
    where = document.where("TYPE")
    if draft.other_loads:
        raise InputError(f"{where}: backhauls with several kinds of load are not supported.")
    if listed is not None:
        _collect_demands(draft, listed, where)
    elif draft.pickups is None:
        raise InputError(
            f"{where}: TYPE VRPB means backhauls, but there is no {_SECTION}; is the file cut short?"
        )
    else:
        draft.backhauls = [k for k, amount in enumerate(draft.pickups) if amount]
        draft.linehauls = [k for k, amount in enumerate(draft.deliveries) if amount]
        if both := sorted({*draft.backhauls} & {*draft.linehauls}):
            raise InputError(
                f"{where}: node {draft.ids[both[0]]} has both a demand and a pickup, which TYPE VRPB does "
                "not allow; for that, write TYPE : VRPSPD."
            )
        if not draft.counts_stated:
            draft.let_vehicles_idle()
    if "LOAD_RULE" not in document.keys:
        draft.load_rule = LoadRule.TOTALS
    if draft.vehicles is not None and not (draft.fleet or draft.vehicle_types):
        draft.fleet = Fleet.EXACT
        used("fleet", "exactly VEHICLES routes, as is usual with backhauls")
    order = "which come after all deliveries of a route, and never first"
    used("pickup", f"{_SECTION}: {len(draft.backhauls):,} backhauls, {order}")


def _collect_demands(draft: Draft, listed: list[int], where: str) -> None:
    if draft.pickups is not None:
        raise InputError(f"{where}: the file has both pickups and a list of backhaul customers; keep one.")
    backhauls = set(listed) - set(draft.depots)
    draft.backhauls = sorted(backhauls)
    draft.linehauls = sorted(set(range(len(draft.ids))) - backhauls - set(draft.depots))
    draft.pickups = [amount if k in backhauls else 0 for k, amount in enumerate(draft.deliveries)]
    draft.deliveries = [0 if k in backhauls else amount for k, amount in enumerate(draft.deliveries)]
