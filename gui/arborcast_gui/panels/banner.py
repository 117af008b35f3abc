"""A strip over the canvas for errors and notes, which blocks nothing."""

from collections.abc import Sequence

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QFrame, QHBoxLayout, QToolButton

from arborcast_gui.widgets.text import Label

MOST_CHARACTERS = 700


class Banner(QFrame):
    def __init__(self) -> None:
        super().__init__()
        self.setObjectName("banner")
        self.message = Label(wrap=True)
        self.message.setTextInteractionFlags(Qt.TextInteractionFlag.TextSelectableByMouse)
        dismiss = QToolButton(autoRaise=True)
        dismiss.setText("Dismiss")
        dismiss.clicked.connect(self.hide)
        row = QHBoxLayout(self)
        row.setContentsMargins(12, 5, 6, 5)
        row.addWidget(self.message, 1)
        row.addWidget(dismiss, 0, Qt.AlignmentFlag.AlignTop)
        self.hide()

    def show_error(self, error: object) -> None:
        self._show(str(error), "fault")

    def show_notes(self, notes: Sequence[str]) -> None:
        self._show(" ".join(notes), "note")

    def clear_error(self) -> None:
        if self.property("tone") == "fault":
            self.hide()

    def _show(self, text: str, tone: str) -> None:
        self.message.setText(text if len(text) <= MOST_CHARACTERS else text[:MOST_CHARACTERS] + "…")
        self.setProperty("tone", tone)
        self.style().polish(self)
        self.setVisible(bool(text))
