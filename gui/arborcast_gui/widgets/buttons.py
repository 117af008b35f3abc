"""Push buttons that stand for actions."""

from PySide6.QtGui import QAction
from PySide6.QtWidgets import QPushButton


def button_for(action: QAction) -> QPushButton:
    button = QPushButton(action.iconText())
    button.setToolTip(action.toolTip())
    button.setEnabled(action.isEnabled())
    button.clicked.connect(action.trigger)
    action.enabledChanged.connect(button.setEnabled)
    return button
