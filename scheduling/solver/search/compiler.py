"""Compile kernels with numba, and keep the machine code for the next process."""

import functools
import hashlib
import os
from collections.abc import Callable
from pathlib import Path
from typing import Any, TypeVar, cast

import numba
from numba.core.caching import FunctionCache
from numba.core.runtime import rtsys
from numba.extending import overload

Function = TypeVar("Function", bound=Callable[..., Any])


def _cache_folder() -> Path:
    """A folder for each version of the sources: numba alone misses an edit in a file that a kernel calls into."""
    package = Path(__file__).parent
    sources = (path.read_bytes() for path in sorted(package.rglob("*.py")))
    digest = hashlib.sha256(b"".join(source for source in sources if b"@kernel" in source or b"@intrinsic" in source))
    return Path(os.environ.get("NUMBA_CACHE_DIR") or package / "__pycache__") / f"kernels-{digest.hexdigest()[:16]}"


numba.config.CACHE_DIR = str(_cache_folder())


class KernelCache(FunctionCache):
    """Numba's own cache loads its whole compiler first. That takes a third of a second, and machine code needs none."""

    def load_overload(self, sig: Any, target_context: Any) -> Any:
        rtsys.initialize(target_context)
        with self._guard_against_spurious_io_errors():
            return self._load_overload(sig, target_context)


def kernel(function: Function, forceinline: bool = False) -> Function:
    """Compile a function that allocates nothing: its caller hands it every array.

    That lets it go without reference counts (`_nrt`), which cost more than the work when a tuple of arrays is
    passed down an inner loop. It releases the GIL, so that pages answer during a solve.
    Numba cannot type a `while` whose condition has `:=`, hence the `while True` loops.
    """
    options = {"error_model": "numpy", "_nrt": False, "no_cfunc_wrapper": True}

    @functools.cache
    def compiled() -> Any:
        """Made at the first call from Python, which most kernels never get."""
        dispatcher = numba.njit(nogil=True, **options)(function)
        dispatcher._cache = KernelCache(function)
        return dispatcher

    @functools.wraps(function)
    def entry(*arguments: object) -> object:
        return compiled()(*arguments)

    # Another kernel calls a copy that has no wrapper for Python and is not compiled again for each constant
    # argument, which halves the time to compile.
    inner_options = {**options, "no_cpython_wrapper": True, "forceinline": forceinline}
    overload(entry, jit_options=inner_options, strict=False)(lambda *arguments: function)
    return cast(Function, entry)


def kernel_forceinline(function: Function) -> Function:
    """A kernel whose machine code is put into its callers. That compiles much sooner than `kernel_inline`."""
    return kernel(function, forceinline=True)


def kernel_inline(function: Function) -> Function:
    """Paste a function into each kernel that calls it.

    That saves copying tuples of arrays at each call in the innermost loops, and lets it return a slice of an array.
    """
    return cast(Function, numba.njit(inline="always")(function))
