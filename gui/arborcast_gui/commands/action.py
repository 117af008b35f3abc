"""An action as a record, and what every set of commands is given."""

from collections.abc import Callable
from dataclasses import dataclass

from PySide6.QtWidgets import QMainWindow

from arborcast_gui.canvas.view import Canvas
from arborcast_gui.state.document import Document
from arborcast_gui.state.preferences import Preferences
from arborcast_gui.state.runner import Runner


@dataclass(frozen=True)
class Action:
    """One record makes the menu entry, the button and the shortcut."""

    key: str
    text: str
    run: Callable[[], object]
    shortcut: str = ""
    icon: str = ""
    tip: str = ""
    enabled: Callable[[], object] | None = None
    checked: Callable[[], bool] | None = None
    short: str = ""  # the text on a button, where the menu's would be too long


@dataclass(frozen=True)
class Workspace:
    window: QMainWindow
    document: Document
    runner: Runner
    preferences: Preferences
    canvas: Canvas

    def tell(self, message: str) -> None:
        self.window.statusBar().showMessage(message)
