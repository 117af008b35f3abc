"""From the plane to pixels, the same for the canvas and for a report's map."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from arborcast.drawing.geometry import Geometry, midpoints
from arborcast.topologies.geography import Points


@dataclass(frozen=True)
class Frame:
    """(x, y) on the plane, where y runs up, is at the middle of width × height pixels."""

    x: float = 0.0
    y: float = 0.0
    scale: float = 1.0
    width: int = 1
    height: int = 1

    @staticmethod
    def around(points: Points, width: int, height: int) -> "Frame":
        """As tall as the points need, up to `height`."""
        low, high = (points.min(axis=0), points.max(axis=0)) if len(points) else np.zeros((2, 2))
        scale = 1 / (float(((high - low) / (width - 90, height - 44)).max()) or 1.0)
        needed = float(high[1] - low[1]) * scale + 44
        x, y = ((low + high) / 2).tolist()
        return Frame(x, y, scale, width, round(min(height, max(needed, 260))))

    def to_screen(self, points: Points) -> Points:
        shifted: Points = (points - (self.x, self.y)) * (self.scale, -self.scale)
        return np.add(shifted, (self.width / 2, self.height / 2))

    def shows(self, pixels: Points, margin: float = 0.0) -> NDArray[np.bool_]:
        low, high = -margin, (self.width + margin, self.height + margin)
        return np.asarray(((pixels >= low) & (pixels <= high)).all(axis=1))


class Projection:
    """A geometry's nodes and strokes in the pixels of a frame."""

    def __init__(self, geometry: Geometry, frame: Frame) -> None:
        self.geometry, self.frame = geometry, frame
        self.nodes = frame.to_screen(geometry.points)
        self.starts = frame.to_screen(geometry.stroke_start)
        self.ends = frame.to_screen(geometry.stroke_end)
        self.lengths = np.hypot(*(self.ends - self.starts).T)
        self.bends = geometry.bend * np.minimum(1.0, self.lengths / 60)
        self.middles = midpoints(self.starts, self.ends, self.bends)

    def strokes_in_view(self, margin: float = 0.0) -> NDArray[np.bool_]:
        low, high = np.minimum(self.starts, self.ends), np.maximum(self.starts, self.ends)
        far_corner = (self.frame.width + margin, self.frame.height + margin)
        return np.asarray(((high >= -margin) & (low <= far_corner)).all(axis=1))

    def curves(self, strokes: NDArray[np.intp] | list[int]) -> Points:
        """The start, control point and end of each stroke, as a quadratic curve."""
        starts, ends = self.starts[strokes], self.ends[strokes]
        return np.stack([starts, 2 * self.middles[strokes] - (starts + ends) / 2, ends], 1)
