"""The cache of compiled kernels: a file for each, named after all the source that can reach it.

numba's own will not do. It notices a change only in a kernel's own file, fails on a file that is cut off,
ignores a folder that it cannot write, and reads pickles from any that it can.

numba documents none of the names that are used here. If one goes, kernels are compiled in every run.
"""

import pickle
from collections import Counter
from collections.abc import Callable
from pathlib import Path
from typing import Any

import numba
from numba.core.caching import NullCache
from numba.core.compiler import CompileResult
from numba.core.serialize import dumps

from ctvrp.jit.files import KernelFiles, short_digest
from ctvrp.jit.sources import digest_of_sources

outcomes: Counter[str] = Counter()
"""How many kernels this process has "kept" for later runs, and how many it has "lost"."""


class KernelCache(NullCache):  # type: ignore[misc]
    """What numba asks before it compiles `function`, and tells afterwards. A fault costs a compilation."""

    def __init__(self, function: Callable[..., Any]) -> None:
        source = Path(function.__code__.co_filename)
        own_text = source.read_bytes()  # read anew if the module is reloaded
        stamp = short_digest(numba.__version__, own_text, digest_of_sources(function.__module__, source))
        self._function = function
        self._files = KernelFiles(source, stamp)

    def load_overload(self, *request: Any, **_: Any) -> Any:
        """The compiled code for a signature and a target context, or None."""
        try:
            signature, context = request
            context.refresh()
            key = self._key(signature, context.codegen())
            pickled = self._files.read(short_digest(key))
            if pickled is None:
                return None
            saved_key, code = pickle.loads(pickled)
            return CompileResult._rebuild(context, *code) if saved_key == key else None
        except Exception:
            return None

    def save_overload(self, *request: Any, **_: Any) -> None:
        """Keep the compiled code for a signature."""
        try:
            signature, compiled = request
            if compiled.library.has_dynamic_globals:
                raise ValueError("the code holds addresses of this process")
            key = self._key(signature, compiled.codegen)
            self._files.write(short_digest(key), dumps((key, compiled._reduce())))
        except Exception:
            outcomes["lost"] += 1
        else:
            outcomes["kept"] += 1

    def _key(self, signature: object, code_generator: Any) -> tuple[object, ...]:
        """All that tells apart the kernels of one module: the function, its types and the processor."""
        function = self._function
        enclosed = [dumps(cell.cell_contents) for cell in function.__closure__ or ()]
        place = function.__code__.co_firstlineno
        return function.__qualname__, place, enclosed, signature, code_generator.magic_tuple()
