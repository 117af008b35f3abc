"""A binary heap on two arrays. Stale items are left in, for the caller to skip."""

from typing import Any

import numpy as np

from arborcast.solver.kernels.arrays import Floats, Indices
from arborcast.solver.kernels.jit import inline, lean


@inline
def new_heap(capacity: int) -> tuple[Floats, Indices]:
    return np.empty(capacity + 1), np.empty(capacity + 1, np.int32)


@inline
def push(keys: Floats, items: Indices, size: int, key: float, item: int) -> int:
    """Add an item and return the new size."""
    # One set of argument types, so that it is compiled once.
    return int(_push(keys, items, np.intp(size), np.float64(key), np.int32(item)))


@lean
def _push(keys: Floats, items: Indices, size: Any, key: Any, item: Any) -> Any:
    at = size
    while at > 0:
        above = (at - 1) >> 1
        if keys[above] <= key:
            break
        keys[at] = keys[above]
        items[at] = items[above]
        at = above
    keys[at] = key
    items[at] = item
    return size + 1


@lean
def pop(keys: Floats, items: Indices, size: int) -> int:
    """Drop the least item, which is at index 0, and return the new size."""
    last = size - 1
    key = keys[last]
    at = 0
    below = 1
    while below < last:
        below += keys[below + 1] < keys[below]
        if keys[below] >= key:
            break
        keys[at] = keys[below]
        items[at] = items[below]
        at = below
        below = 2 * at + 1
    keys[at] = key
    items[at] = items[last]
    return last
