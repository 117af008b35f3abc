"""Which part of the plane the canvas shows."""

from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import NDArray
from PySide6.QtCore import QPointF
from PySide6.QtGui import QTransform

from arborcast.topologies.geography import Points

SCALES = (1e-16, 1e12)


@dataclass(frozen=True)
class Viewport:
    """(x, y) on the plane, where y runs up, is at the middle of width × height pixels."""

    x: float = 0.0
    y: float = 0.0
    scale: float = 1.0
    width: int = 1
    height: int = 1

    def to_screen(self, points: Points) -> Points:
        shifted: Points = (points - (self.x, self.y)) * (self.scale, -self.scale)
        return np.add(shifted, (self.width / 2, self.height / 2))

    def to_plane(self, pixel: QPointF) -> Points:
        across, down = pixel.x() - self.width / 2, pixel.y() - self.height / 2
        return np.array([self.x + across / self.scale, self.y - down / self.scale])

    def transform(self) -> QTransform:
        left, top = self.to_screen(np.zeros(2)).tolist()
        return QTransform(self.scale, 0, 0, -self.scale, left, top)

    def corners(self) -> tuple[Points, Points]:
        """The least and the greatest point in view."""
        return self.to_plane(QPointF(0, self.height)), self.to_plane(QPointF(self.width, 0))

    def shows(self, pixels: Points, margin: float = 0.0) -> NDArray[np.bool_]:
        low, high = -margin, (self.width + margin, self.height + margin)
        return np.asarray(((pixels >= low) & (pixels <= high)).all(axis=1))

    def panned(self, by: QPointF) -> "Viewport":
        return replace(self, x=self.x - by.x() / self.scale, y=self.y + by.y() / self.scale)

    def zoomed(self, factor: float, about: QPointF) -> "Viewport":
        fixed = self.to_plane(about)
        zoomed = replace(self, scale=min(max(self.scale * factor, SCALES[0]), SCALES[1]))
        drift = fixed - zoomed.to_plane(about)
        return replace(zoomed, x=self.x + float(drift[0]), y=self.y + float(drift[1]))

    def fitted(self, points: Points) -> "Viewport":
        if not len(points):
            return replace(self, x=0.0, y=0.0, scale=1.0)
        low, high = points.min(axis=0), points.max(axis=0)
        room = np.maximum(
            [self.width - 150, self.height - 60], [self.width * 0.7, self.height * 0.7]
        )
        crowding = float(((high - low) / room).max())
        x, y = ((low + high) / 2).tolist()
        scale = min(1 / crowding, SCALES[1]) if crowding else self.scale
        return replace(self, x=x, y=y, scale=scale)
