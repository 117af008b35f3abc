"""A network as it lies on the screen: what is where, and what is under the pointer."""

from collections.abc import Iterable

import numpy as np
from numpy.typing import NDArray
from PySide6.QtCore import QPointF, QRectF

from arborcast.drawing.frame import Projection
from arborcast.drawing.geometry import Geometry
from arborcast.topologies.geography import Points
from arborcast_gui.canvas.viewport import Viewport
from arborcast_gui.state.selection import Selection

Numbers = NDArray[np.intp]

NODE_RADIUS = 4.2
DESTINATION_RADIUS = 8.5
SOURCE_RADIUS = 15.0
LINK_REACH = 6.0


class Scene(Projection):
    """Pixel positions for one geometry in one viewport. `size` scales symbols and lines."""

    def __init__(self, geometry: Geometry, viewport: Viewport) -> None:
        super().__init__(geometry, viewport)
        self.viewport = viewport
        self.size = round(geometry.symbol_scale(viewport.scale) * 20) / 20
        self.node_in_view = viewport.shows(self.nodes, SOURCE_RADIUS)
        self.stroke_in_view = self.strokes_in_view(30)

    def node_point(self, node: str) -> QPointF:
        return QPointF(*self.nodes[self.geometry.node_index[node]])

    def numbers_of(self, nodes: Iterable[str]) -> Numbers:
        """Those of the nodes that are in view."""
        index = self.geometry.node_index
        numbers = np.array([index[node] for node in nodes if node in index], np.intp)
        return numbers[self.node_in_view[numbers]]

    def strokes_of(self, links: Iterable[str]) -> Numbers:
        """The links' strokes that are in view."""
        index = self.geometry.link_index
        strokes = np.array([index[link] for link in links if link in index], np.intp)
        second_halves = self.geometry.stroke_link[len(index) :]
        if len(second_halves) and len(strokes):
            strokes = np.append(
                strokes, len(index) + np.flatnonzero(np.isin(second_halves, strokes))
            )
        return strokes[np.take(self.stroke_in_view, strokes)]

    def node_at(self, pixel: QPointF) -> str | None:
        if not len(self.nodes):
            return None
        distance = np.hypot(*(self.nodes - (pixel.x(), pixel.y())).T)
        nearest = int(distance.argmin())
        reach = DESTINATION_RADIUS * self.size + 2.5
        return self.geometry.nodes[nearest] if distance[nearest] <= reach else None

    def link_at(self, pixel: QPointF) -> str | None:
        if not len(self.starts):
            return None
        at = np.array([pixel.x(), pixel.y()])
        along = self.ends - self.starts
        share = ((at - self.starts) * along).sum(axis=1) / np.maximum(self.lengths**2, 1e-9)
        share = np.clip(share, 0, 1)[:, None]
        bulge = self.middles - (self.starts + self.ends) / 2
        distance = np.hypot(*(self.starts + share * along + 4 * share * (1 - share) * bulge - at).T)
        nearest = int(distance.argmin())
        if distance[nearest] > LINK_REACH:
            return None
        return self.geometry.links[int(self.geometry.stroke_link[nearest])]

    def item_at(self, pixel: QPointF) -> Selection:
        if (node := self.node_at(pixel)) is not None:
            return Selection(nodes=frozenset([node]))
        link = self.link_at(pixel)
        return Selection() if link is None else Selection(links=frozenset([link]))

    def items_in(self, box: QRectF) -> Selection:
        """The nodes in the box, and the links between them."""
        low: Points = np.array([box.left(), box.top()])
        inside = ((self.nodes >= low) & (self.nodes <= (box.right(), box.bottom()))).all(axis=1)
        links = np.flatnonzero(np.take(inside, self.geometry.ends).all(axis=1))
        return Selection(
            frozenset(self.geometry.nodes[node] for node in np.flatnonzero(inside).tolist()),
            frozenset(self.geometry.links[link] for link in links.tolist()),
        )
