"""Which of a service's addresses is which place. Google spells an address anew, and adds to it."""

import re
import unicodedata
from collections import defaultdict
from collections.abc import Sequence
from typing import NamedTuple

from ctvrp.io.text.decoding import fold

_SHORT_FORMS = {
    **{"street": "st", "saint": "st", "road": "rd", "avenue": "ave", "av": "ave"},
    **{"lane": "ln", "drive": "dr"},
    **{"close": "cl", "court": "ct", "place": "pl", "square": "sq", "boulevard": "blvd", "highway": "hwy"},
    **{"terrace": "ter", "crescent": "cres", "north": "n", "south": "s", "east": "e", "west": "w"},
}


class Found(NamedTuple):
    """It is `sure` if the address at this position has every word of the name."""

    position: int
    sure: bool


def find_addresses(names: Sequence[str], addresses: Sequence[str]) -> list[Found | None]:
    """For each name, the one address that is more like it than any other, and like no other name as much.

    >>> find_addresses(["8 Bell Close", "Depot"], ["2 Kiln St, Fenby, UK", "8 Bell Cl, Garth, UK"])
    [Found(position=1, sure=True), None]
    """
    spelled = list(map(_words, addresses))
    holding = defaultdict(set)
    for position, words in enumerate(spelled):
        for word in words:
            holding[word].add(position)
    claims = defaultdict(list)
    for k, name in enumerate(map(_words, names)):
        near = set().union(*(holding[word] for word in name if word.isalpha() and len(word) > 1))
        ranked = sorted(((_likeness(name, spelled[position]), position) for position in near), reverse=True)
        if _stands_out(ranked):
            likeness, position = ranked[0]
            claims[position].append((likeness, k))
    found: list[Found | None] = [None] * len(names)
    for position, rivals in claims.items():
        if _stands_out(sorted(rivals, reverse=True)):
            (share, _, _), k = max(rivals)
            found[k] = Found(position, sure=share == 1)
    return found


_Likeness = tuple[float, bool, float]


def _likeness(name: list[str], address: list[str]) -> _Likeness:
    """The share of the name's words in the address, whether it begins so, and the share the other way.

    A name's first number is that of the house, and another house is no match.
    """
    shared = set(name).intersection(address)
    house = next(filter(str.isdecimal, name), None)
    if 2 * len(shared) <= len(set(name)) or (house and house not in shared):
        return 0, False, 0
    return len(shared) / len(set(name)), address[: len(name)] == name, len(shared) / len(set(address))


def _stands_out(ranked: Sequence[tuple[_Likeness, int]]) -> bool:
    return bool(ranked) and ranked[0][0][0] > 0 and (len(ranked) == 1 or ranked[0][0] > ranked[1][0])


def _words(text: str) -> list[str]:
    plain = "".join(
        c for c in unicodedata.normalize("NFKD", fold(text[:200])) if not unicodedata.combining(c)
    )
    words = re.findall(r"\d+|[^\W\d_]+", plain.replace("strasse", "str"))
    return [_SHORT_FORMS.get(word, word) for word in words]
