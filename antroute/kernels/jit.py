"""How kernels are compiled.

Left alone, numba optimises a function together with all that it calls, turns it into machine code, and does so again
for each caller and for each literal argument. That takes minutes on a deep call graph. Here a `part` is translated
once, and only a `kernel` is optimised, as one program. Neither allocates, so no references are counted.
"""

from collections.abc import Callable, Mapping
from contextlib import suppress
from functools import cache
from types import FunctionType
from typing import Any, NamedTuple, TypeVar

import numba
from llvmlite import binding
from numba import types
from numba.core import compiler
from numba.core.codegen import JITCodeLibrary
from numba.core.imputils import lower_builtin
from numba.core.registry import cpu_target
from numba.core.typing.templates import AbstractTemplate, infer_global

from antroute.kernels.bundle import fixing
from antroute.kernels.cache import Cache

Function = TypeVar("Function", bound=Callable[..., Any])

_OPTIONS = {"error_model": "numpy", "_nrt": False, "no_cfunc_wrapper": True}


def kernel(function: Function) -> Function:
    """Compiles a function that Python calls with bundles and numbers. It runs without the GIL and is cached on disk."""
    return specialised(function, "", {})


def specialised(function: Function, name: str, fields: Mapping[str, int]) -> Function:
    """A `kernel` only for constant bundles whose fields have these values. The code for other values is left out."""

    class WholeProgram(compiler.Compiler):
        def compile_extra(self, function: Callable[..., Any]) -> Any:
            library = self.state.library = _KernelLibrary(self.state.targetctx.codegen(), function.__qualname__)
            library.enable_object_caching()
            library.add_llvm_module(binding.parse_assembly(fixing(fields)))
            return super().compile_extra(function)

    copy = FunctionType(function.__code__, function.__globals__)
    copy.__qualname__ = function.__qualname__ + name  # names its symbol and its file in the cache
    compiled = numba.njit(nogil=True, pipeline_class=WholeProgram, **_OPTIONS)(copy)
    if not numba.config.DISABLE_JIT:
        with suppress(OSError):  # with nowhere to write, every start compiles
            compiled._cache = Cache(copy)
    return compiled


def part(function: Function) -> Function:
    """Lets kernels call a function. To Python it stays as it is."""
    return _register(function, forceinline=False)


def inline(function: Function) -> Function:
    """A `part` that is too small or too hot to be worth a call."""
    return _register(function, forceinline=True)


class _Translation(NamedTuple):
    """All that is kept of a part. numba's whole result would hold its working papers in memory for good."""

    signature: Any
    fndesc: Any
    library: Any


def _register(function: Function, forceinline: bool) -> Function:
    @cache
    def translate(arguments: tuple[Any, ...]) -> _Translation:
        typing, target, flags = cpu_target.typing_context, cpu_target.target_context, compiler.Flags()
        options = {"nopython": True, "no_cpython_wrapper": True, "forceinline": forceinline, **_OPTIONS}
        cpu_target.options.parse_as_flags(flags, options)
        flags.no_compile = True
        library = _PartLibrary(target.codegen(), function.__qualname__)
        result = compiler.compile_extra(typing, target, function, arguments, None, flags, {}, library)
        return _Translation(result.signature, result.fndesc, library)

    class Typing(AbstractTemplate):
        key = function

        def generic(self, arguments: tuple[Any, ...], _: Any) -> Any:
            return translate(tuple(map(_widened, arguments))).signature

    @lower_builtin(function, types.VarArg(types.Any))
    def call(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        translated = translate(signature.args)
        context.add_linking_libs([translated.library])
        return context.call_internal(builder, translated.fndesc, signature, arguments)

    infer_global(function, types.Function(Typing))
    return function


def _widened(kind: Any) -> Any:
    return types.int64 if isinstance(kind, types.Integer) else types.unliteral(kind)


class _PartLibrary(JITCodeLibrary):
    """Holds its own function alone, not a copy of all that it calls."""

    def finalize(self) -> None:
        self._finalized = True

    def _optimize_functions(self, module: Any) -> None:
        module.data_layout = self._codegen._data_layout
        for function in module.functions:
            if not function.is_declaration and not function.name.startswith("field."):
                passes, builder = self._codegen._function_pass_manager()
                passes.run(function, builder)


class _KernelLibrary(JITCodeLibrary):
    def finalize(self) -> None:
        """Links each library after all that call it, since LLVM leaves out a function that is not yet called."""
        callees_first: dict[Any, None] = {}

        def follow(library: Any) -> None:
            if library not in callees_first:
                for callee in library._linking_libraries if isinstance(library, _PartLibrary) else ():
                    follow(callee)
                callees_first[library] = None

        for library in self._linking_libraries:
            follow(library)
        self._linking_libraries = list(reversed(callees_first))
        super().finalize()

    def serialize_using_object_code(self) -> Any:
        serialised = super().serialize_using_object_code()
        self._shared_module = None  # a copy for other functions to link with, which none does
        return serialised

    def _optimize_final_module(self) -> None:
        for function in self._final_module.functions:
            if function.linkage == binding.Linkage.linkonce_odr or function.name.startswith("field."):
                function.linkage = binding.Linkage.internal  # LLVM may then change how it is called
        passes, builder = self._codegen._module_pass_manager(loop_vectorize=False)  # loops here are short
        passes.run(self._final_module, builder)
