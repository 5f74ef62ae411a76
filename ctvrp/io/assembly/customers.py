"""Who must be served, and what it costs to leave someone out."""

from collections.abc import Iterator, Mapping, Sequence

from ctvrp.io.drafts.depot import find_named
from ctvrp.io.drafts.draft import Amount, Draft
from ctvrp.io.drafts.options import Options
from ctvrp.io.text.decoding import fold
from ctvrp.io.text.messages import quoted, warn

_MOST_COMMAS = 8
"""In one name."""


def required_positions(draft: Draft, order: Sequence[int], options: Options) -> list[int]:
    """Those that the file marks, and those that the user names. Every plan has the depots anyway."""
    named = (find_named(name, draft, "--must-serve") for name in _names(options.must_serve, draft))
    required = {*draft.required, *named} - set(draft.depots)
    return [position for position, k in enumerate(order) if k in required]


def _names(lists: Sequence[str], draft: Draft) -> Iterator[str]:
    """Commas part the names, unless they are within a name of the file."""
    if not lists:
        return
    with_commas = {_spelling(name): name for name in draft.names if "," in name}
    for text in lists:
        pieces = text.split(",")
        while pieces:
            name, count = _first_name(pieces, with_commas)
            del pieces[:count]
            if name:
                yield name


def _first_name(pieces: Sequence[str], with_commas: Mapping[str, str]) -> tuple[str, int]:
    """The longest name with which the pieces begin, and how many of them it takes."""
    for count in range(min(len(pieces), _MOST_COMMAS + 1), 1, -1):
        spelling = _spelling(",".join(pieces[:count]))
        if spelling in with_commas:
            return with_commas[spelling], count
    return pieces[0].strip(), 1


def _spelling(name: str) -> str:
    return ",".join(fold(piece.strip()) for piece in name.split(","))


def prizes_in_order(draft: Draft, order: Sequence[int]) -> list[Amount] | None:
    if draft.prizes is None:
        return None
    for depot in draft.depots:
        if own := draft.prizes[depot]:
            name = quoted(draft.names[depot])
            warn(f"{draft.source}: {name} is the depot, so its prize of {own} was ignored.")
    depots = len(draft.depots)
    return [0 if position < depots else draft.prizes[k] for position, k in enumerate(order)]
