"""Which node is the depot: the one that the user names, or that a table marks."""

import re

from ctvrp.errors import InputError
from ctvrp.io.drafts.draft import Draft
from ctvrp.io.tables.headers import DEPOT_WORDS, YES_WORDS
from ctvrp.io.tables.keys import header_key, word_keys
from ctvrp.io.tables.table import Table
from ctvrp.io.text.decoding import fold
from ctvrp.io.text.messages import doubt, listed, quoted, suggestion, warn

_DEPOTS = set(map(header_key, DEPOT_WORDS))
_NUMBER = re.compile(r"[0-9]{1,15}")


def find_named(wanted: str, draft: Draft, flag: str = "--depot") -> int:
    """The index of the node that has this id or, failing that, this name, in any letter case."""
    for names in ([str(node) for node in draft.ids], draft.names):
        found = [k for k, name in enumerate(names) if name == wanted]
        found = found or [k for k, name in enumerate(names) if fold(name) == fold(wanted)]
        found = found or [k for k, name in enumerate(names) if _same_number(name, wanted)]
        if len(found) > 1:
            raise InputError(
                f"{draft.source}: several nodes are called {quoted(wanted)}; "
                f"give {flag} one of their ids, {listed((quoted(draft.ids[k]) for k in found), 'or')}."
            )
        if found:
            return found[0]
    if _NUMBER.fullmatch(wanted) and int(wanted) <= len(draft.ids):
        rows = [(int(wanted) - first, first) for first in (0, 1)]
        meant = [
            f"{quoted(draft.ids[k])} (counting from {first})" for k, first in rows if 0 <= k < len(draft.ids)
        ]
        raise InputError(
            f"{draft.source}: no node is called {quoted(wanted)}, and {flag} takes a name or an id, not the "
            f"number of a row; give {listed(meant, 'or')}."
        )
    raise InputError(
        f"{draft.source}: no node is called {quoted(wanted)}{suggestion(wanted, draft.names[:5000])}; "
        f"give {flag} a name or an id from the file."
    )


def _same_number(name: str, wanted: str) -> bool:
    """As 001 and 1 are."""
    return bool(_NUMBER.fullmatch(name) and _NUMBER.fullmatch(wanted)) and int(name) == int(wanted)


def find_in_table(table: Table, draft: Draft, wanted: str | None) -> tuple[int, str]:
    """The depot's index, and why it was taken. A warning names any row that could be meant instead."""
    marked = marked_rows(table, draft)
    hinted = looks_like_depots(draft)
    if wanted is not None:
        depot = find_named(wanted, draft)
        reason = "as --depot says"
    elif marked:
        depot = _only(marked, "marked", table, draft)
        reason = "which is marked as the depot"
    else:
        depot, reason = _by_name(table, draft, hinted)
    depots = sorted({*marked, *hinted})
    if depot in depots and (others := [k for k in depots if k != depot]):
        doubt(
            f"{table.where(table.rows[others[0]])}: several depots need a table of vehicles that names them, "
            f"so the plan counts {listed(quoted(draft.names[k]) for k in others)} among the customers; "
            "remove any that is none."
        )
    return depot, reason


def looks_like_depots(draft: Draft) -> list[int]:
    """The rows without a demand whose id or name has a word for a depot."""
    names = draft.names
    idle = (k for k, demand in enumerate(draft.deliveries) if not demand)
    return [k for k in idle if _DEPOTS & word_keys(f"{draft.ids[k]} {names[k]}")]


def _by_name(table: Table, draft: Draft, hinted: list[int]) -> tuple[int, str]:
    """`hinted` are the rows that look like depots."""
    words = (word_keys(f"{node} {name}") for node, name in zip(draft.ids, draft.names, strict=True))
    called = [k for k, keys in enumerate(words) if "depot" in keys]
    sure = [k for k in called if not draft.deliveries[k] or header_key(draft.names[k]) == "depot"]
    if sure:
        return _only(sure, "named", table, draft), "which is named as the depot"
    if hinted:
        depot = _only(hinted, "named", table, draft)
        reason = "which is named as the depot"
    elif draft.deliveries[0]:
        likely = f" (perhaps {quoted(draft.names[called[0]])}, though it has a demand)" if called else ""
        raise InputError(
            f"{table.where(table.rows[0], 'demand')}: no row is marked as the depot, and the first has a "
            f"demand of {draft.deliveries[0]}; name the depot with --depot{likely}, be it a row or a place "
            "that only the road table has, or add a row for it."
        )
    else:
        draft.depot_guessed = True
        depot = 0
        reason = "the first row, which has no demand" if "demand" in table else "the first row"
    candidates = called if draft.deliveries[0] else [0, *called]
    if rivals := [k for k in candidates if k != depot]:
        doubt(
            f"{table.where(table.rows[depot])}: {quoted(draft.names[depot])} was taken for the depot; "
            f"if that is {quoted(draft.names[rivals[0]])}, say so with --depot."
        )
    return depot, reason


def marked_rows(table: Table, draft: Draft) -> list[int]:
    """The rows that say "yes" under Depot, or "depot" under Type. A warehouse with a demand is a customer."""
    if "depot" not in table:
        return []
    yes = YES_WORDS if header_key(table.text(table.header, "depot")).endswith("depot") else ()
    marks = [table.text(row, "depot") for row in table.rows]
    keys = {mark: header_key(mark) for mark in set(marks)}
    marked = [k for k, mark in enumerate(marks) if fold(mark) in yes or keys[mark] == "depot"]
    marked = marked or [
        k for k, mark in enumerate(marks) if keys[mark] in _DEPOTS and not draft.deliveries[k]
    ]
    return [] if len(marked) == len(marks) else marked  # All marked: it says which depot serves each place.


def _only(found: list[int], how: str, table: Table, draft: Draft) -> int:
    if len(found) > 1:
        raise InputError(
            f"{table.where(table.rows[found[1]])}: multiple depots are {how} "
            f"({listed(quoted(draft.names[k]) for k in found)}); choose one with --depot, or give each "
            "vehicle its own in a table of vehicles."
        )
    return found[0]


def clear_depot(draft: Draft) -> None:
    """Nothing is driven to the depot, so any amount in its row is dropped, with a warning."""
    for load in draft.loads:
        for kind, amounts in (("demand", load.deliveries), ("pickup", load.pickups)):
            if amounts and (amount := amounts[draft.depot]):
                name = quoted(draft.names[draft.depot])
                warn(f"{draft.source}: {name} is the depot, so its {kind} of {amount} was ignored.")
                amounts[draft.depot] = 0
