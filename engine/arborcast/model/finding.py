"""What a study found, in one form that the terminal, the window and reports can all show."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any, Literal

from arborcast.model.plan import Tree

Cell = str | int | float | None


@dataclass(frozen=True)
class Spotlight:
    """A change or an event, to draw on the network in place of the tree. `key` names its links."""

    caption: str
    kept: Tree = frozenset()
    added: Tree = frozenset()
    dropped: Tree = frozenset()
    troubled_nodes: frozenset[str] = frozenset()
    lit_nodes: frozenset[str] = frozenset()
    key: tuple[str, str, str] = ("Kept", "Added", "Dropped")

    @classmethod
    def of_change(cls, caption: str, before: Tree, after: Tree) -> "Spotlight":
        return cls(caption, before & after, after - before, before - after)


@dataclass(frozen=True)
class Row:
    """`tree` can be taken as a draft. `film` is a spotlight for each moment of a simulation."""

    cells: tuple[Cell, ...]
    spotlight: Spotlight | None = None
    tree: Tree | None = None
    film: tuple[Spotlight, ...] = ()


@dataclass(frozen=True)
class Series:
    name: str
    xs: Sequence[float]
    ys: Sequence[float]
    style: Literal["line", "dashes", "bars"] = "line"


@dataclass(frozen=True)
class Chart:
    """`marks` are upright lines, each with its x and a few words."""

    x_title: str
    y_title: str
    series: Sequence[Series]
    marks: Sequence[tuple[float, str]] = ()


@dataclass(frozen=True)
class Finding:
    """`data` is the command's JSON."""

    title: str
    summary: str
    headers: tuple[str, ...]
    rows: tuple[Row, ...]
    data: Mapping[str, Any] = field(default_factory=dict)
    chart: Chart | None = None
