import threading

import pytest
from PySide6.QtCore import QPoint, QPointF, Qt, QTimer
from PySide6.QtWidgets import QApplication, QMessageBox

from arborcast.formats.interpret import Loaded
from arborcast_gui.state.preferences import Preferences
from arborcast_gui.widgets.theme import apply_theme
from arborcast_gui.window import MainWindow
from tests.plans import hub_plan

LEFT, PLAIN = Qt.MouseButton.LeftButton, Qt.KeyboardModifier.NoModifier
PATIENCE = 120_000


class Planner:
    """Works the window through mouse and key events."""

    def __init__(self, qtbot, window):
        self.qtbot, self.window = qtbot, window
        self.canvas, self.document = window.canvas, window.document

    @property
    def plan(self):
        return self.document.plan

    def open(self, plan):
        self.document.undo_stack.setClean()
        self.window.files.adopt(Loaded(plan))
        QApplication.processEvents()

    def where(self, target):
        """A node's id, a link's id, or (x, y)."""
        if isinstance(target, tuple):
            return QPoint(*target)
        QApplication.processEvents()
        scene = self.canvas.scene
        if target in self.plan.network.nodes:
            return scene.node_point(target).toPoint()
        return QPointF(*scene.middles[scene.geometry.link_index[target]]).toPoint()

    def click(self, target, modifier=PLAIN):
        self.canvas.setFocus()
        self.qtbot.mouseClick(self.canvas, LEFT, modifier, self.where(target))

    def drag(self, start, end, modifier=PLAIN, button=LEFT, release=True):
        start, end = self.where(start), self.where(end)
        self.canvas.setFocus()
        self.qtbot.mousePress(self.canvas, button, modifier, start)
        for point in ((start + end) / 2, end):
            self.qtbot.mouseMove(self.canvas, point)
            self.canvas.repaint()
        if release:
            self.qtbot.mouseRelease(self.canvas, button, modifier, end)

    def press(self, keys):
        self.window.activateWindow()
        QApplication.processEvents()
        self.qtbot.keySequence(QApplication.focusWidget() or self.canvas, keys)

    def push(self, button):
        self.qtbot.mouseClick(button, LEFT, PLAIN, QPoint(8, button.height() // 2))

    def choose(self, action):
        assert self.window.commands[action].isEnabled()
        self.window.commands[action].trigger()

    def type(self, editor, text):
        editor.setFocus()
        editor.selectAll()
        self.qtbot.keyClick(editor, Qt.Key.Key_Backspace)
        self.qtbot.keyClicks(editor, text)
        self.qtbot.keyClick(editor, Qt.Key.Key_Return)

    def click_cell(self, table, row, column, modifier=PLAIN):
        index = table.model().index(row, column)
        table.scrollTo(index)
        table.setFocus()
        self.qtbot.mouseClick(table.viewport(), LEFT, modifier, table.visualRect(index).center())

    def wait(self, condition=None):
        self.qtbot.waitUntil(
            condition or (lambda: not self.window.runner.is_busy()), timeout=PATIENCE
        )

    def solve(self):
        self.press("F5")
        self.wait()

    def in_next_dialog(self, act):
        """Call `act` on the next modal dialog. Whatever happens, the dialog then closes."""

        def run():
            dialog = QApplication.activeModalWidget()
            if dialog is None:
                QTimer.singleShot(10, self.window, run)
                return
            try:
                act(dialog)
            finally:
                if dialog.isVisible():
                    dialog.reject()

        QTimer.singleShot(0, self.window, run)

    def answer_next_question(self, name):
        self.in_next_dialog(
            lambda box: self.push(box.button(getattr(QMessageBox.StandardButton, name)))
        )


@pytest.fixture
def planner(qtbot, tmp_path):
    apply_theme("light")
    window = MainWindow(Preferences(tmp_path / "home"))
    window.resize(1366, 768)
    with qtbot.waitActive(window):
        window.show()
    yield Planner(qtbot, window)
    window.document.mark_saved(tmp_path / "unused")
    window.close()
    window.deleteLater()
    qtbot.wait(1)
    assert [t.name for t in threading.enumerate() if t.name.startswith("arborcast")] == []


@pytest.fixture
def hub(planner):
    planner.open(hub_plan())
    return planner
