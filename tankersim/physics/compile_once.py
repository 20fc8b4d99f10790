"""Shortens the first run's wait, by making machine code only for the entry points.

numba would optimise every part of the loop and make its machine code, and then do both again in each function
that calls it. This builds on parts of numba that are private, so `jit` can do without it.
"""

from functools import partial
from typing import Any

from numba.core.codegen import JITCodeLibrary
from numba.core.compiler import Compiler

from tankersim.core.deep_calls import with_room_for_calls


class PartCompiler(Compiler):
    """numba's compiler, for a function that only other compiled code calls."""

    def compile_extra(self, function: Any) -> Any:
        return with_room_for_calls(partial(super().compile_extra, function))

    def define_pipelines(self) -> Any:
        state = self.state
        library = _PartLibrary(state.targetctx.codegen(), "part")
        if hasattr(library, "_final_module"):
            state.library = library
        return super().define_pipelines()


class _PartLibrary(JITCodeLibrary):
    """Keeps a function as LLVM's plain instructions, for an entry point to take in."""

    _final_module: Any

    def _optimize_functions(self, module: Any) -> None:
        module.data_layout = self._final_module.data_layout

    def _optimize_final_module(self) -> None:
        pass

    def _finalize_final_module(self) -> None:
        # numba must find the function's variables in memory, so it loads a copy whose code is left out.
        whole = self._final_module
        self._final_module = whole.clone()
        for function in self._final_module.functions:
            if not function.is_declaration:
                function.linkage = "available_externally"
        super()._finalize_final_module()
        self._final_module = whole
