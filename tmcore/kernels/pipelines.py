"""Numba's compiler, less the repeated work that took most of a first start.

The machine code computes the same numbers either way. The savings lean on numba's internals, so a
release that they were not tried on gets its own pipeline.
"""

from typing import Any

import llvmlite.binding as llvm
import numba
from numba.core.compiler import Compiler, Flags

_TRIED_ON = [(0, 68)]


class _QuickFlags(Flags):
    """Typing an index looks up dozens of overloads by the flags, which numba compares slowly."""

    __slots__ = ()

    def __hash__(self) -> int:
        return hash(tuple(self._values))

    def __eq__(self, other: object) -> bool:
        return isinstance(other, _QuickFlags) and self._values == other._values


class _Library:
    """Without a pass over each function alone, which the pass over the whole repeats."""

    def _optimize_functions(self: Any, module: Any) -> None:
        module.data_layout = self._codegen._data_layout


class _Uncounted(_Library):
    """Without the first of two passes, which is there to prune reference counts."""

    def _optimize_final_module(self: Any) -> None:
        passes, builder = self._codegen._module_pass_manager()
        passes.run(self._final_module, builder)


class _LinkOnly(_Library):
    """A library that is only linked into its callers, to be optimised once in the outermost.

    Numba would optimise each function, and make its machine code, again at every level above it.
    """

    _final_module: Any

    def _optimize_final_module(self) -> None:
        pass

    def _finalize_final_module(self: Any) -> None:
        self._finalized = True
        self._get_module_for_linking()
        # All that has to exist in memory is the slot for the function's environment.
        names = [each.name for each in self._final_module.global_variables]
        slots = (f'@"{name}" = common global i8* null' for name in names if "NumbaEnv" in name)
        self._final_module = llvm.parse_assembly("\n".join(slots))
        super()._finalize_final_module()  # type: ignore[misc]


class _Outer(Compiler):
    library: type = _Library

    def __init__(self, *args: Any) -> None:
        super().__init__(*args)
        codegen = self.state.targetctx.codegen()
        kind = type("Library", (self.library, codegen._library_class), {})
        self.state.update(flags=_QuickFlags(self.state.flags), library=kind(codegen, "kernel"))
        self.state.library.enable_object_caching()


class _InPlace(_Outer):
    library = _Uncounted


class _Inner(_Outer):
    library = _LinkOnly


#: The pipelines for `jit.kernel`, `jit.in_place` and `jit.inner`.
OUTER, IN_PLACE, INNER = (
    (_Outer, _InPlace, _Inner) if numba.version_info.short in _TRIED_ON else (Compiler,) * 3
)
