"""The layer under the tree: the map, and every link and node in grey."""

from functools import cache

import numpy as np
import pyqtgraph as pg
from PySide6.QtCore import Qt
from PySide6.QtGui import QColor, QPainter, QPolygonF

from arborcast.drawing.outlines import outlines, scale_for
from arborcast.drawing.palette import Palette
from arborcast_gui.canvas import shapes
from arborcast_gui.canvas.scene import NODE_RADIUS, Scene


def paint_backdrop(painter: QPainter, scene: Scene, colours: Palette, show_map: bool) -> None:
    network = scene.geometry.network
    painter.fillRect(0, 0, scene.viewport.width, scene.viewport.height, QColor(colours.paper))
    if show_map and network.geographic:
        _paint_map(painter, scene, colours)

    working = network.working_links
    down = [link for link in network.links if link not in working]
    strokes = np.setdiff1d(np.flatnonzero(scene.stroke_in_view), scene.strokes_of(down))
    # Qt has a much faster way to draw lines of one pixel.
    width = 1.3 if len(strokes) < 400 else 0
    grey = colours.faded_link(
        float(np.minimum(scene.lengths[strokes], scene.viewport.width).sum()),
        2 * scene.viewport.width * scene.viewport.height,
    )
    shapes.draw_strokes(painter, scene, strokes, shapes.pen(grey, width))
    dotted = shapes.pen(colours.fault, 1.3, Qt.PenStyle.DotLine)
    shapes.draw_strokes(painter, scene, scene.strokes_of(down), dotted)
    one_way = scene.strokes_of(link.id for link in working.values() if link.one_way)
    shapes.draw_arrows(painter, scene, one_way, np.ones(len(one_way)), colours.link, 7.5)

    if scene.size < 0.45 and len(strokes) > 2000:
        return
    ratio = painter.device().devicePixelRatioF()
    dot = shapes.symbol("node", NODE_RADIUS * scene.size, colours, ratio)
    shapes.stamp(painter, dot, scene.nodes[scene.node_in_view])


def _paint_map(painter: QPainter, scene: Scene, colours: Palette) -> None:
    viewport = scene.viewport
    scale = scale_for(viewport.scale)
    painter.save()
    painter.setTransform(viewport.transform(), combine=True)
    for ring in outlines(scale).within(*viewport.corners()):
        # The smooth border hides the edge of a fill that is quicker for being rough.
        painter.setRenderHint(QPainter.RenderHint.Antialiasing, False)
        painter.setPen(Qt.PenStyle.NoPen)
        painter.setBrush(QColor(colours.land))
        painter.drawPolygon(_polygon(scale, ring))
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        painter.setPen(shapes.pen(colours.border, 0))
        painter.setBrush(Qt.BrushStyle.NoBrush)
        painter.drawPolygon(_polygon(scale, ring))
    painter.restore()


@cache
def _polygon(scale: str, ring: int) -> QPolygonF:
    polygon: QPolygonF = pg.functions.arrayToQPolygonF(*outlines(scale).rings[ring].T)
    return polygon
