"""Room for labels: first come, first served, so they thin out and never pile up."""

import numpy as np

from arborcast.topologies.geography import Points

CELL = 3


class LabelSpace:
    """Which parts of a picture are taken. Pixels, with y downwards; one bit for each cell."""

    def __init__(self, width: float, height: float) -> None:
        self._width, self._height = width, height
        self._rows = [0] * (int(height) // CELL + 1)
        self._lines = self._rows.copy()

    def avoid_lines(self, starts: Points, ends: Points) -> None:
        """Labels beside symbols keep off these lines where they have a choice."""
        longest = min(float(np.hypot(*(ends - starts).T).max(initial=0)), self._width)
        shares = np.linspace(0, 1, int(longest / (2 * CELL)) + 2)[:, None, None]
        cells = ((starts + shares * (ends - starts)) // CELL).reshape(-1, 2)
        inside = ((cells >= 0) & (cells < (self._width // CELL, len(self._rows)))).all(axis=1)
        for cell in np.unique(cells[inside].astype(np.int64) @ np.array([1 << 20, 1])).tolist():
            self._lines[cell & 0xFFFFF] |= 1 << (cell >> 20)

    def take(self, left: float, top: float, width: float, height: float) -> None:
        mask, rows = self._cells(max(left, 0), max(top, 0), width, height)
        for row in rows:
            self._rows[row] |= mask

    def claim(
        self, left: float, top: float, width: float, height: float, off_lines: bool = False
    ) -> bool:
        """Take the box if all of it is in the picture and free."""
        if left < 0 or top < 0 or left + width > self._width or top + height > self._height:
            return False
        mask, rows = self._cells(left, top, width, height)
        if any(self._rows[row] & mask for row in rows):
            return False
        if off_lines and any(self._lines[row] & mask for row in rows):
            return False
        self.take(left, top, width, height)
        return True

    def beside(
        self, x: float, y: float, radius: float, width: float, height: float
    ) -> tuple[float, float] | None:
        """The top left corner of a free box next to a symbol, now taken; None if there is none."""
        gap = radius + CELL
        corner = 0.75 * gap
        spots = (
            (x + gap, y - height / 2),
            (x - gap - width, y - height / 2),
            (x - width / 2, y + gap),
            (x - width / 2, y - gap - height),
            (x + corner, y + corner),
            (x + corner, y - corner - height),
            (x - corner - width, y + corner),
            (x - corner - width, y - corner - height),
        )
        for off_lines in (True, False):
            for left, top in spots:
                if self.claim(left, top, width, height, off_lines):
                    return left, top
        return None

    def take_symbols(self, centres: Points, radius: float) -> None:
        for x, y in (centres - radius).tolist():
            self.take(x, y, 2 * radius - 1, 2 * radius - 1)

    def _cells(self, left: float, top: float, width: float, height: float) -> tuple[int, range]:
        first, last = int(left) // CELL, int(left + width) // CELL
        rows = range(int(top) // CELL, min(int(top + height) // CELL + 1, len(self._rows)))
        return ((1 << (last - first + 1)) - 1) << first, rows


def one_in_each_cell(centres: Points, cell: tuple[float, float]) -> list[int]:
    """The first of the points in each cell of a grid: more could not get a label anyway."""
    cells = (centres // cell).astype(np.int64) @ np.array([1, 1 << 20])
    return sorted(np.unique(cells, return_index=True)[1].tolist())
