"""pyqtgraph plots that follow the theme and leave the mouse wheel alone."""

from typing import Any

import pyqtgraph as pg
from PySide6.QtCore import Qt

from arborcast_gui.widgets import theme


def new_plot(name: str, bottom: str = "", left: str = "") -> Any:
    plot = pg.PlotWidget(enableMenu=False)
    plot.setAccessibleName(name)
    plot.setFocusPolicy(Qt.FocusPolicy.NoFocus)
    plot.setMouseEnabled(False, False)
    plot.hideButtons()
    plot.setAntialiasing(True)
    plot.getPlotItem().setContentsMargins(2, 8, 12, 2)
    for side, title in (("bottom", bottom), ("left", left)):
        axis = plot.getAxis(side)
        axis.enableAutoSIPrefix(False)
        axis.setStyle(maxTickLevel=1, tickLength=3)
        if title:
            axis.setLabel(title)
    restyle(plot)
    return plot


def restyle(plot: Any) -> None:
    colours = theme.colours()
    plot.setBackground(theme.surface())
    for side in ("bottom", "left"):
        plot.getAxis(side).setPen(colours.link)
        plot.getAxis(side).setTextPen(colours.faint_ink)


def key_html(*entries: tuple[str, str]) -> str:
    """A legend on one line, from fixed words and their colours."""
    return " &nbsp; ".join(f"<span style='color:{c}'>━</span> {words}" for words, c in entries)
