"""The decorator that compiles a kernel, and the per-user cache that keeps it."""

from collections.abc import Callable
from typing import Any, TypeVar, cast

import numba

from arborcast.solver.cache import cache_folder

Function = TypeVar("Function", bound=Callable[..., Any])

_FOLDER = str(cache_folder())
_OPTIONS = {"error_model": "numpy", "no_cfunc_wrapper": True}


def kernel(function: Function) -> Function:
    """Compile on first call. Only our kernels go to our cache: a host program keeps its own."""
    host_folder, numba.config.CACHE_DIR = numba.config.CACHE_DIR, _FOLDER
    try:
        return cast(Function, numba.njit(cache=True, nogil=True, **_OPTIONS)(function))
    finally:
        numba.config.CACHE_DIR = host_folder


def subroutine(function: Function) -> Function:
    """For what only kernels call. Without an entry from Python it compiles much sooner."""
    return cast(Function, numba.njit(no_cpython_wrapper=True, **_OPTIONS)(function))


def lean(function: Function) -> Function:
    """A subroutine that makes no array, and so can skip counting references to those it gets."""
    return cast(Function, numba.njit(no_cpython_wrapper=True, _nrt=False, **_OPTIONS)(function))


def inline(function: Function) -> Function:
    """For a few lines in an inner loop, where a call would cost more than they do."""
    return cast(Function, numba.njit(inline="always", **_OPTIONS)(function))
