"""Some nodes and links, singled out."""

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
