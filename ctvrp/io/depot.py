"""The depot that the user names."""

from ctvrp.errors import InputError
from ctvrp.io.draft import Draft
from ctvrp.io.messages import listed, quoted, suggestion, warn
from ctvrp.io.text import fold


def find_named(wanted: str, draft: Draft) -> int:
    """The index of the node that has this id or, failing that, this name, in any letter case."""
    for names in ([str(node) for node in draft.ids], draft.names):
        found = [k for k, name in enumerate(names) if name == wanted]
        found = found or [k for k, name in enumerate(names) if fold(name) == fold(wanted)]
        if len(found) > 1:
            raise InputError(
                f"{draft.source}: several nodes are called {quoted(wanted)}; "
                f"give --depot one of their ids, {listed((quoted(draft.ids[k]) for k in found), 'or')}."
            )
        if found:
            return found[0]
    raise InputError(
        f"{draft.source}: no node is called {quoted(wanted)}{suggestion(wanted, draft.names[:5000])}; "
        "give --depot a name or an id from the file."
    )


def clear_depot(draft: Draft) -> None:
    """Nothing is driven to the depot, so any amount in its row is dropped, with a warning."""
    for kind, amounts in (("demand", draft.deliveries), ("pickup", draft.pickups)):
        if amounts and amounts[draft.depot]:
            name = quoted(draft.names[draft.depot])
            warn(f"{draft.source}: {name} is the depot, so its {kind} of {amounts[draft.depot]} was ignored.")
            amounts[draft.depot] = 0
