"""Pointers, with which the optimisers' large kernels compile sooner."""

from typing import Any

from llvmlite import ir
from numba import types
from numba.core import cgutils
from numba.extending import intrinsic


@intrinsic
def address(context: Any, value: Any) -> Any:
    """A pointer to a copy of a value, read as `pointer[0]`, that lasts until the caller returns.

    Numba passes a tuple field by field. For hundreds of fields that is slow to compile, and to run.
    """

    def build(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        stored = context.data_model_manager[value].as_data(builder, values[0])
        return cgutils.alloca_once_value(builder, stored)

    return types.CPointer(value)(value), build


@intrinsic
def call_at(context: Any, place: Any, first: Any, second: Any, number: Any) -> Any:
    """Call the `jit.apart` kernel at an address, with two pointers and an integer."""

    def build(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        kind = ir.FunctionType(ir.VoidType(), [value.type for value in values[1:]])
        builder.call(builder.inttoptr(values[0], kind.as_pointer()), values[1:])
        return context.get_dummy_value()

    return types.void(types.intp, first, second, types.int64), build
