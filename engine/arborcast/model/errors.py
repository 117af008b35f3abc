"""The one exception that a planner is meant to read."""

from collections.abc import Iterable


class InputError(ValueError):
    """Bad input. The message names the item and the remedy; `nodes` and `links` hold its ids."""

    def __init__(self, message: str, nodes: Iterable[str] = (), links: Iterable[str] = ()) -> None:
        super().__init__(message)
        self.nodes = tuple(nodes)
        self.links = tuple(links)
