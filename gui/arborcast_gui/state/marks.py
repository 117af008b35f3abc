"""Which nodes and links are singled out: by the planner, or by a panel that shows something."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Selection:
    nodes: frozenset[str] = frozenset()
    links: frozenset[str] = frozenset()

    def __bool__(self) -> bool:
        return bool(self.nodes or self.links)

    def __or__(self, other: "Selection") -> "Selection":
        return Selection(self.nodes | other.nodes, self.links | other.links)

    def __xor__(self, other: "Selection") -> "Selection":
        return Selection(self.nodes ^ other.nodes, self.links ^ other.links)


@dataclass(frozen=True)
class Spotlight:
    """A change or an event, drawn on the canvas in place of the shown tree."""

    caption: str
    kept: frozenset[str] = frozenset()
    added: frozenset[str] = frozenset()
    dropped: frozenset[str] = frozenset()
    troubled_nodes: frozenset[str] = frozenset()
    lit_nodes: frozenset[str] = frozenset()
    key: tuple[str, str, str] = ("Kept", "Added", "Dropped")

    @classmethod
    def of_change(cls, caption: str, before: frozenset[str], after: frozenset[str]) -> "Spotlight":
        return cls(caption, before & after, after - before, before - after)
