"""Vectors of `LANES` integers, on which a kernel works with one instruction where the processor has one.

`lanes_of` makes one from a row of an array. It takes `+`, `&` and `<<`, with another vector or with an
integer, as a numpy array does. `PLAIN` says what each function means.
"""

import operator
from collections.abc import Callable
from typing import Any

import numpy as np
from llvmlite import ir
from numba import types
from numba.extending import intrinsic, lower_builtin, models, register_model, type_callable

LANES = 8

PLAIN: dict[str, Callable[..., Any]] = {
    "lanes_of": lambda row: np.array(list(row)),
    "count_bits": lambda lanes: np.bitwise_count(lanes.view(np.uint64)).astype(np.int64),
    "lanes_at_most": lambda lanes, limit: sum(1 << lane for lane in np.flatnonzero(lanes <= limit).tolist()),
}
"""The same functions in plain Python, where a vector is a numpy array."""

_VECTOR = ir.VectorType(ir.IntType(64), LANES)
_ROW = types.Array(types.int64, 1, "C")


class _Lanes(types.Type):  # type: ignore[misc]
    def __init__(self) -> None:
        super().__init__(name="Lanes")


@register_model(_Lanes)
class _LanesModel(models.PrimitiveModel):  # type: ignore[misc]
    def __init__(self, manager: Any, kind: Any) -> None:
        super().__init__(manager, kind, _VECTOR)


@intrinsic  # type: ignore[untyped-decorator]
def lanes_of(context: Any, row: Any) -> Any:
    """The vector of a row that has `LANES` entries. Nothing checks that number."""

    def generate(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        data = context.make_array(_ROW)(context, builder, args[0]).data
        return builder.load(builder.bitcast(data, _VECTOR.as_pointer()), align=8)

    return _Lanes()(_ROW), generate


@intrinsic  # type: ignore[untyped-decorator]
def count_bits(context: Any, lanes: Any) -> Any:
    """The number of ones in each lane."""

    def generate(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        name = f"llvm.ctpop.v{LANES}i64"
        function = builder.module.globals.get(name)
        if function is None:
            function = ir.Function(builder.module, ir.FunctionType(_VECTOR, [_VECTOR]), name)
        return builder.call(function, args)

    return _Lanes()(_Lanes()), generate


@intrinsic  # type: ignore[untyped-decorator]
def lanes_at_most(context: Any, lanes: Any, limit: Any) -> Any:
    """A bit for each lane that holds at most the limit."""

    def generate(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        flags = builder.icmp_signed("<=", args[0], _in_each_lane(builder, args[1]))
        return builder.zext(builder.bitcast(flags, ir.IntType(LANES)), ir.IntType(64))

    return types.int64(_Lanes(), types.int64), generate


def _in_each_lane(builder: Any, number: Any) -> Any:
    index = ir.IntType(32)
    first = builder.insert_element(_VECTOR(None), number, index(0))
    return builder.shuffle_vector(first, first, ir.VectorType(index, LANES)(None))


def _define(operation: Callable[[Any, Any], Any], instruction: str) -> None:
    """Let kernels use this operator on a vector."""

    def result_type(left: Any, right: Any) -> Any:
        takes_right = isinstance(right, _Lanes) or types.unliteral(right) == types.int64
        return left if isinstance(left, _Lanes) and takes_right else None

    def generate(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        left, right = args
        if not isinstance(signature.args[1], _Lanes):
            right = _in_each_lane(builder, right)
        return getattr(builder, instruction)(left, right)

    type_callable(operation)(lambda context: result_type)
    lower_builtin(operation, _Lanes, _Lanes)(generate)
    lower_builtin(operation, _Lanes, types.Integer)(generate)


_define(operator.add, "add")
_define(operator.and_, "and_")
_define(operator.lshift, "shl")
