"""Renaming a node where it stands."""

from PySide6.QtCore import QPointF, Qt
from PySide6.QtGui import QKeyEvent
from PySide6.QtWidgets import QLineEdit, QWidget

from arborcast.model import edits
from arborcast_gui.state.document import Document


class RenameBox(QLineEdit):
    def __init__(self, canvas: QWidget, document: Document) -> None:
        super().__init__(canvas)
        self._canvas, self._document = canvas, document
        self._node: str | None = None
        self.setAccessibleName("Node name")
        self.hide()
        self.editingFinished.connect(self._commit)
        document.plan_changed.connect(self._end)

    def begin(self, node: str, at: QPointF) -> None:
        self._node = node
        self.setText(self._document.plan.network.node_label(node))
        self.resize(160, self.sizeHint().height())
        left = min(round(at.x()) + 12, self._canvas.width() - self.width())
        self.move(left, max(0, round(at.y()) - self.height() // 2))
        self.show()
        self.selectAll()
        self.setFocus()

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.key() == Qt.Key.Key_Escape:
            self._end()
        else:
            super().keyPressEvent(event)

    def _commit(self) -> None:
        node, name = self._node, self.text().strip()
        self._end()
        if node is not None and name != self._document.plan.network.node_label(node):
            self._document.apply(
                "Rename node", lambda plan: edits.update_nodes(plan, [node], name=name)
            )

    def _end(self) -> None:
        if self._node is not None:
            self._node = None
            self._canvas.setFocus()
            self.hide()
