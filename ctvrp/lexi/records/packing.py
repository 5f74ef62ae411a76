"""Named tuples of numbers and arrays, as bytes. Reading them runs no code.

The bytes are a zlib stream of JSON text, a zero byte, and the contents of all arrays. In the text a named
tuple is the list of its fields, so the reader must be told the type. An array, a string of bytes and a range
are objects, and the first two say where their contents begin.
"""

import json
import math
import zlib
from functools import cache
from types import NoneType, UnionType
from typing import Any, Union, get_args, get_origin, get_type_hints

import numpy as np

from ctvrp.lexi.records.upgrading import upgraded

_MOST_COMPRESSED = 2_000_000
"""More bytes than this are a pool of routes, which gains too little from compression for its time."""
_LEAST_NARROWED = 1000
"""An array of at least this many integers is stored in the smallest type that holds them."""


def pack(value: object, compress: bool = True) -> bytes:
    """The bytes of a value. Turn `compress` off for one that mostly holds packed bytes already."""
    contents = _Contents()
    text = json.dumps(value, separators=(",", ":"), default=contents.refer_to)
    level = 1 if compress and len(contents.data) <= _MOST_COMPRESSED else 0
    return zlib.compress(text.encode() + b"\0" + contents.data, level)


def unpack(packed: bytes, kind: Any) -> Any:
    """The value of the type `kind` that was packed."""
    text, _, data = zlib.decompress(packed).partition(b"\0")
    arrays: dict[tuple[Any, ...], np.ndarray] = {}

    def referred_to(reference: dict[str, Any]) -> object:
        if "range" in reference:
            return range(*reference["range"])
        if "bytes" in reference:
            return data[reference["at"] : reference["at"] + reference["bytes"]]
        key = (reference["at"], reference["array"], *reference["shape"])
        if key not in arrays:
            arrays[key] = _array(reference, data)
        return arrays[key]

    return _as_kind(json.loads(text, object_hook=referred_to), kind)


class _Contents:
    """Collects the contents of arrays and of strings of bytes, each once."""

    def __init__(self) -> None:
        self.data = bytearray()
        self._references: dict[int | bytes, dict[str, Any]] = {}

    def refer_to(self, value: object) -> object:
        """What stands in the text for a value that JSON does not have."""
        if isinstance(value, bytes):
            if value not in self._references:
                self._references[value] = {"bytes": len(value), "at": self._add(value)}
            return self._references[value]
        if isinstance(value, np.ndarray):
            if id(value) not in self._references:
                self._references[id(value)] = self._add_array(value)
            return self._references[id(value)]
        if isinstance(value, range):
            return {"range": [value.start, value.stop]}
        if isinstance(value, np.generic):
            return value.item()
        raise TypeError(f"a {type(value).__name__} is not plain data")

    def _add_array(self, array: np.ndarray) -> dict[str, Any]:
        stored = array
        if array.dtype.kind in "iu" and array.size >= _LEAST_NARROWED:
            smallest = np.promote_types(np.min_scalar_type(array.min()), np.min_scalar_type(array.max()))
            if smallest.itemsize < array.itemsize:
                stored = array.astype(smallest)
        at = self._add(stored.tobytes())
        return {"array": array.dtype.name, "stored": stored.dtype.str, "shape": array.shape, "at": at}

    def _add(self, contents: bytes) -> int:
        at = len(self.data)
        self.data += contents
        return at


def _array(reference: dict[str, Any], data: bytes) -> np.ndarray:
    """The array that a reference names. It is a copy, since kernels are compiled for writable arrays."""
    shape = reference["shape"]
    stored = np.frombuffer(data, reference["stored"], math.prod(shape), reference["at"])
    return stored.reshape(shape).astype(reference["array"])


def _as_kind(value: Any, kind: Any) -> Any:
    """Turn the lists in a value back into the tuples that its type has there."""
    if type(value) is not list:
        return value
    origin = get_origin(kind)
    parts = get_args(kind)
    if origin in (Union, UnionType):
        (present,) = (part for part in parts if part is not NoneType)
        return _as_kind(value, present)
    if origin is list:
        return [_as_kind(item, parts[0]) for item in value]
    if origin is tuple:
        return tuple(value)
    fields = list(map(_as_kind, value, _field_kinds(kind)))
    return kind(*upgraded(kind, fields))


@cache
def _field_kinds(named_tuple: type) -> list[Any]:
    return list(get_type_hints(named_tuple).values())
