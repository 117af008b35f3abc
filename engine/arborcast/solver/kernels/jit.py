"""The decorator that compiles a kernel, and the per-user cache that keeps it."""

import sys
from collections.abc import Callable
from typing import Any, TypeVar, cast

import numba
import numpy as np

from arborcast.solver.cache import cache_folder

Function = TypeVar("Function", bound=Callable[..., Any])

_FOLDER = str(cache_folder())
_OPTIONS = {"error_model": "numpy", "no_cfunc_wrapper": True}

# An unsigned index spares the test for a negative one, which counts in the hottest loops.
unsigned = np.uint32
# A kernel is compiled anew for each type of integer that it is called with; these settle on one.
wide = cast(Callable[[Any], int], np.int64)
narrow = cast(Callable[[Any], int], np.int32)


def kernel(function: Function) -> Function:
    """Compile on first call. Only our kernels go to our cache: a host program keeps its own."""
    host_folder, numba.config.CACHE_DIR = numba.config.CACHE_DIR, _FOLDER
    # In a built application numba would tie the cache to the program, and there are two.
    frozen = vars(sys).pop("frozen", None)
    try:
        return cast(Function, numba.njit(cache=True, nogil=True, **_OPTIONS)(function))
    finally:
        numba.config.CACHE_DIR = host_folder
        if frozen is not None:
            vars(sys)["frozen"] = frozen


def subroutine(function: Function) -> Function:
    """For what only kernels call. Without an entry from Python it compiles much sooner."""
    return cast(Function, numba.njit(no_cpython_wrapper=True, **_OPTIONS)(function))


def lean(function: Function) -> Function:
    """A subroutine that makes no array, and so can skip counting references to those it gets."""
    return cast(Function, numba.njit(no_cpython_wrapper=True, _nrt=False, **_OPTIONS)(function))


def streaming(function: Function) -> Function:
    """A lean subroutine whose sums may be reordered, so that it can use vector instructions."""
    flags = {"reassoc", "nsz", "contract"}
    return cast(
        Function,
        numba.njit(no_cpython_wrapper=True, _nrt=False, fastmath=flags, **_OPTIONS)(function),
    )


def inline(function: Function) -> Function:
    """For a few lines in an inner loop, where a call would cost more than they do."""
    return cast(Function, numba.njit(inline="always", **_OPTIONS)(function))
