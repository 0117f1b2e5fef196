"""A shorter way through numba for functions that only kernels call.

numba optimises each function and generates machine code for it, and then does both again inside
every caller. Only the kernel's copy ever runs, so here the others are just handed on.
"""

from typing import Any

from numba import types
from numba.core.codegen import JITCodeLibrary
from numba.core.compiler import Compiler

_HOOKS = ("_optimize_final_module", "_finalize_final_module", "_get_module_for_linking")


class _ForLinking(JITCodeLibrary):  # type: ignore[misc]
    def _optimize_final_module(self) -> None:
        pass

    def _finalize_final_module(self) -> None:
        self._finalized = True
        if self._get_module_for_linking() is not self._final_module:  # callers have their copy
            for function in self._final_module.functions:
                if not function.is_declaration:
                    function.linkage = "available_externally"  # which generates no code
        super()._finalize_final_module()


class RoutineCompiler(Compiler):  # type: ignore[misc]
    """With a numba that lacks the private methods above, this is its ordinary compiler."""

    def define_pipelines(self) -> Any:
        if all(hasattr(JITCodeLibrary, name) for name in _HOOKS):
            name = self.state.func_id.func_qualname
            self.state.library = _ForLinking(self.state.targetctx.codegen(), name)
            self.state.library.enable_object_caching()
        return super().define_pipelines()


def with_few_signatures(dispatcher: Any) -> Any:
    """numba would compile again for each constant argument, and for each width of integer."""
    if usual := getattr(dispatcher, "get_call_template", None):
        dispatcher.get_call_template = lambda args, kws: usual(tuple(map(_widened, args)), kws)
    return dispatcher


def _widened(kind: Any) -> Any:
    kind = types.unliteral(kind)
    return types.int64 if isinstance(kind, types.Integer) and kind.signed else kind
