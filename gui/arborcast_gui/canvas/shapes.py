"""Drawing many strokes, arrows and symbols at once, and the small pictures that they reuse."""

from functools import lru_cache

import numpy as np
from PySide6.QtCore import QLineF, QPointF, QRectF, Qt
from PySide6.QtGui import (
    QColor,
    QFont,
    QFontMetricsF,
    QPainter,
    QPainterPath,
    QPen,
    QPixmap,
    QPolygonF,
)

from arborcast.drawing.geometry import arrowheads, star
from arborcast.drawing.palette import Palette
from arborcast.topologies.geography import Points
from arborcast_gui.canvas.scene import Numbers, Scene

LONGEST_LABEL = 150


def pen(
    colour: str, width: float, style: Qt.PenStyle = Qt.PenStyle.SolidLine, alpha: float = 1.0
) -> QPen:
    tint = QColor(colour)
    tint.setAlphaF(alpha)
    return QPen(tint, width, style, Qt.PenCapStyle.FlatCap)


def draw_strokes(painter: QPainter, scene: Scene, strokes: Numbers, stroke_pen: QPen) -> None:
    if not len(strokes):
        return
    painter.setPen(stroke_pen)
    painter.setBrush(Qt.BrushStyle.NoBrush)
    is_bent = np.abs(scene.bends[strokes]) > 0.5
    straight, bent = strokes[~is_bent], strokes[is_bent]
    ends = np.hstack([scene.starts[straight], scene.ends[straight]])
    if len(ends):
        painter.drawLines([QLineF(*line) for line in ends.tolist()])
    if not len(bent):
        return
    for curve in scene.curves(bent).reshape(-1, 6).tolist():
        path = QPainterPath(QPointF(*curve[:2]))
        path.quadTo(*curve[2:])
        painter.drawPath(path)


def draw_arrows(
    painter: QPainter, scene: Scene, strokes: Numbers, forward: Points, colour: str, size: float
) -> None:
    if not (scene.lengths[strokes] > 3.4 * size).any():
        return
    painter.setPen(Qt.PenStyle.NoPen)
    painter.setBrush(QColor(colour))
    places = scene.starts[strokes], scene.middles[strokes], scene.ends[strokes]
    for corners in arrowheads(*places, forward, size).tolist():
        painter.drawConvexPolygon([QPointF(*corner) for corner in corners])


def stamp(painter: QPainter, picture: QPixmap, centres: Points) -> None:
    half = picture.width() / picture.devicePixelRatio() / 2
    for x, y in (centres - half).tolist():
        painter.drawPixmap(QPointF(x, y), picture)


def blank(width: float, height: float, ratio: float) -> QPixmap:
    picture = QPixmap(max(1, round(width * ratio)), max(1, round(height * ratio)))
    picture.setDevicePixelRatio(ratio)
    picture.fill(Qt.GlobalColor.transparent)
    return picture


@lru_cache(maxsize=2048)
def symbol(kind: str, radius: float, colours: Palette, ratio: float, percent: int = 0) -> QPixmap:
    """A "node", a "destination" filled to `percent`, the "source", or a "cross"."""
    side = 2 * int(radius + 3)
    picture = blank(side, side, ratio)
    box = QRectF(-radius, -radius, 2 * radius, 2 * radius)
    with QPainter(picture) as painter:
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        painter.translate(side / 2, side / 2)
        painter.setBrush(QColor(colours.paper))
        if kind == "source":
            painter.setPen(pen(colours.ink, 1.1))
            painter.setBrush(QColor(colours.source))
            painter.drawPolygon(QPolygonF([QPointF(*corner) for corner in star(radius)]))
        elif kind == "cross":
            painter.setPen(pen(colours.fault, 2.2))
            painter.drawLine(box.topLeft(), box.bottomRight())
            painter.drawLine(box.topRight(), box.bottomLeft())
        else:
            outline = colours.faint_ink if kind == "node" else colours.destination
            painter.setPen(pen(outline, min(1.4, radius / 3)))
            painter.drawEllipse(box)
            painter.setPen(Qt.PenStyle.NoPen)
            painter.setBrush(QColor(colours.destination))
            painter.drawPie(box, 90 * 16, -round(percent * 3.6 * 16))
    return picture


@lru_cache(maxsize=4096)
def caption(
    text: str, font_key: str, ink: str, paper: str, ratio: float, edge: str = ""
) -> QPixmap:
    """Text on a soft backing of the paper's colour, or in a pill with this `edge`."""
    font = QFont()
    font.fromString(font_key)
    metrics = QFontMetricsF(font)
    text = metrics.elidedText(" ".join(text.split()), Qt.TextElideMode.ElideRight, LONGEST_LABEL)
    width, height = (
        int(metrics.horizontalAdvance(text)) + (8 if edge else 4),
        int(metrics.height()) + 1,
    )
    picture = blank(width, height, ratio)
    backing = QColor(paper)
    backing.setAlphaF(1.0 if edge else 0.72)
    box = QRectF(0.5, 0.5, width - 1, height - 1)
    with QPainter(picture) as painter:
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        painter.setPen(pen(edge, 1.0) if edge else QPen(Qt.PenStyle.NoPen))
        painter.setBrush(backing)
        painter.drawRoundedRect(box, 5, 5)
        painter.setFont(font)
        painter.setPen(QColor(ink))
        painter.drawText(box, Qt.AlignmentFlag.AlignCenter | Qt.TextFlag.TextDontClip, text)
    return picture
