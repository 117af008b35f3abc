"""Arborcast: the cheapest multicast tree for destinations that are only sometimes active.

The names in `__all__` are the whole public API. They take and give networkx graphs. Every
subpackage is internal, and may change in any release.
"""

from importlib import import_module
from typing import TYPE_CHECKING

from arborcast.model.errors import InputError, NoAnswerError
from arborcast.model.result import ThesisSettings

if TYPE_CHECKING:
    from arborcast.api import Progress, Solution, evaluate, generate, library, read, solve, write

__all__ = [
    "InputError",
    "NoAnswerError",
    "Progress",
    "Solution",
    "ThesisSettings",
    "evaluate",
    "generate",
    "library",
    "read",
    "solve",
    "write",
]


def __getattr__(name: str) -> object:
    # Loaded on first use, so that `arborcast --help` waits for neither networkx nor numba.
    if name in __all__:
        return getattr(import_module("arborcast.api"), name)
    raise AttributeError(f"module 'arborcast' has no attribute {name!r}")
