"""Fast sums and products whose rounding does not depend on the compiler's choices."""

from typing import Any

from llvmlite import ir
from numba import float64
from numba.extending import intrinsic

from ..numpy_types import Floats, Ints
from .jit import inner


@intrinsic
def fused(context: Any, a: Any, b: Any, c: Any) -> Any:
    """a·b + c, in one instruction where the processor has it."""

    def build(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        double = ir.DoubleType()
        kind = ir.FunctionType(double, [double] * 3)
        return builder.call(
            builder.module.declare_intrinsic("llvm.fmuladd", [double], kind), values
        )

    return float64(float64, float64, float64), build


@inner
def dot(a: Floats, b: Floats) -> float:
    """In four running sums, so that no addition waits for the one before."""
    s0 = s1 = s2 = s3 = 0.0
    fours = len(a) // 4
    for k in range(fours):
        s0, s1 = fused(a[4 * k], b[4 * k], s0), fused(a[4 * k + 1], b[4 * k + 1], s1)
        s2, s3 = fused(a[4 * k + 2], b[4 * k + 2], s2), fused(a[4 * k + 3], b[4 * k + 3], s3)
    for i in range(4 * fours, len(a)):
        s0 = fused(a[i], b[i], s0)
    return (s0 + s1) + (s2 + s3)


@inner
def random_below(state: Ints, count: int) -> int:
    """A whole number under `count`, from a linear congruential generator's high bits."""
    state[0] = state[0] * 6364136223846793005 + 1442695040888963407
    return (((state[0] >> 33) & 0x7FFFFFFF) * count) >> 31
