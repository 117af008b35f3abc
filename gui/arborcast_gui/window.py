"""The main window. It assembles the parts, and does no work of its own."""

from pathlib import Path

from PySide6.QtCore import QEvent, Qt
from PySide6.QtGui import QCloseEvent, QDragEnterEvent, QDropEvent
from PySide6.QtWidgets import QFrame, QMainWindow, QSplitter, QVBoxLayout, QWidget

from arborcast_gui.actions import Actions
from arborcast_gui.canvas.view import Canvas
from arborcast_gui.commands.action import Workspace
from arborcast_gui.commands.editing import EditCommands
from arborcast_gui.commands.files import FileCommands
from arborcast_gui.commands.solving import SolveCommands
from arborcast_gui.commands.viewing import ViewCommands
from arborcast_gui.panels.banner import Banner
from arborcast_gui.panels.convergence import ConvergencePanel
from arborcast_gui.panels.inspector import Inspector
from arborcast_gui.panels.result import ResultPanel
from arborcast_gui.panels.tabs import Tabs
from arborcast_gui.state.document import Document
from arborcast_gui.state.preferences import Preferences
from arborcast_gui.state.runner import Runner
from arborcast_gui.widgets import theme


class MainWindow(QMainWindow):
    def __init__(self, preferences: Preferences) -> None:
        super().__init__()
        self.document = document = Document(self)
        self.runner = Runner(self)
        self.canvas, self.banner = Canvas(document), Banner()
        self.result, self.inspector = ResultPanel(document), Inspector(document)
        self.tabs, self.convergence = Tabs(document), ConvergencePanel(document)

        workspace = Workspace(self, document, self.runner, preferences, self.canvas)
        self.solving = SolveCommands(workspace)
        self.files = FileCommands(workspace, self.solving.solve)
        self.editing, self.viewing = EditCommands(workspace), ViewCommands(workspace)
        commands = (self.files, self.editing, self.viewing, self.solving)
        self.commands = Actions(self, (action for each in commands for action in each.actions()))

        self._arrange()
        self._connect()
        self.setAcceptDrops(True)
        self.setWindowIcon(theme.icon("arborcast"))
        self._show_title()
        self.canvas.setFocus()

    def _arrange(self) -> None:
        rule = QFrame()
        rule.setObjectName("rule")
        rule.setFixedHeight(1)
        side = _stacked(self.result, rule, self.inspector)
        side.setMinimumWidth(280)
        across, down = Qt.Orientation.Horizontal, Qt.Orientation.Vertical
        top = _split(across, _stacked(self.banner, self.canvas), side, 1060, 305)
        bottom = _split(across, self.tabs, self.convergence, 850, 515)
        self.splitter = _split(down, top, bottom, 505, 170)
        self.setCentralWidget(self.splitter)
        self.statusBar().setSizeGripEnabled(False)

    def _connect(self) -> None:
        document = self.document
        for signal in (
            document.view_changed,
            document.selection_changed,
            document.undo_stack.indexChanged,
            self.runner.changed,
        ):
            signal.connect(self.commands.refresh)
        document.file_changed.connect(self._show_title)
        document.noted.connect(self.banner.show_notes)
        document.refused.connect(self._show_error)
        document.plan_changed.connect(self.banner.clear_error)
        self.runner.failed.connect(document.refuse)
        self.canvas.menu_requested.connect(self.commands.pop_up)
        for table in (self.tabs.nodes, self.tabs.links):
            table.picked.connect(self.canvas.reveal)
            table.menu_requested.connect(self.commands.pop_up)
        recent = self.commands.menus["Open &recent"]
        recent.aboutToShow.connect(lambda: self.files.fill_recent_menu(recent))

    def _show_title(self) -> None:
        self.setWindowTitle(f"{self.document.name.replace('[*]', '[*][*]')}[*] – Arborcast")
        self.setWindowModified(self.document.is_modified)

    def _show_error(self, error: object) -> None:
        self.statusBar().clearMessage()
        self.banner.show_error(error)
        self.canvas.reveal(self.document.selection)

    def changeEvent(self, event: QEvent) -> None:
        if event.type() == QEvent.Type.PaletteChange and hasattr(self, "commands"):
            self.commands.paint_icons()
        super().changeEvent(event)

    def dragEnterEvent(self, event: QDragEnterEvent) -> None:
        if any(url.isLocalFile() for url in event.mimeData().urls()):
            event.acceptProposedAction()

    def dropEvent(self, event: QDropEvent) -> None:
        url = next(url for url in event.mimeData().urls() if url.isLocalFile())
        self.files.open(Path(url.toLocalFile()))

    def closeEvent(self, event: QCloseEvent) -> None:
        self.canvas.setFocus()
        if self.files.may_discard():
            self.runner.shut_down()
            self.document.undo_stack.blockSignals(True)
            event.accept()
        else:
            event.ignore()


def _stacked(*widgets: QWidget) -> QWidget:
    holder = QWidget()
    column = QVBoxLayout(holder)
    column.setContentsMargins(0, 0, 0, 0)
    column.setSpacing(0)
    for widget in widgets:
        column.addWidget(widget, widget is widgets[-1])
    return holder


def _split(way: Qt.Orientation, main: QWidget, side: QWidget, *sizes: int) -> QSplitter:
    """`main` takes whatever room the window gains."""
    splitter = QSplitter(way, handleWidth=1, childrenCollapsible=False)
    splitter.addWidget(main)
    splitter.addWidget(side)
    splitter.setStretchFactor(0, 1)
    splitter.setSizes(list(sizes))
    return splitter
