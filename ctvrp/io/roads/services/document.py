"""JSON within the limits on input, with its numbers as they are written."""

import json
import re
from typing import Any

from ctvrp.errors import InputError
from ctvrp.io.text.limits import MAX_CELLS, MAX_JSON_PARTS

_START = re.compile(r"""\s*(?:\{\s*(?:["'}]|\Z)|\[\s*(?:[][{]|\Z))""")


def looks_like_json(text: str) -> bool:
    return _START.match(text) is not None


def parse_json(text: str, source: str) -> Any:
    """Numbers stay text. Keys lose their case and underscores, in which the services' own clients differ.

    >>> parse_json('{"origin_index": 1, "distanceMeters": [0.10, NaN]}', "")
    {'originindex': '1', 'distancemeters': ['0.10', None]}
    """
    if text.count(",") > MAX_CELLS or text.count("[") + text.count("{") + text.count(":") > MAX_JSON_PARTS:
        raise InputError(
            f"{source}: the JSON is beyond the limit of {MAX_CELLS:,} values, "
            f"or of {MAX_JSON_PARTS:,} lists, objects and keys."
        )
    try:
        return json.loads(
            text,
            parse_int=str,
            parse_float=str,
            parse_constant=lambda _: None,
            object_pairs_hook=lambda pairs: {key.lower().replace("_", ""): value for key, value in pairs},
        )
    except json.JSONDecodeError as error:
        where = f"{source}, line {error.lineno}, column {error.colno}"
        if error.msg == "Extra data":
            raise InputError(f"{where}: more follows the JSON; save one answer for all the places.") from None
        raise InputError(f"{where}: the JSON is damaged or cut short; save the answer again.") from None
    except RecursionError:
        raise InputError(f"{source}: the JSON is nested too deeply to be a table of roads.") from None
