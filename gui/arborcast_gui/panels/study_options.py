"""The row of boxes for a study's options."""

from collections.abc import Sequence
from typing import Any

from PySide6.QtWidgets import QComboBox, QHBoxLayout, QSpinBox, QWidget

from arborcast.studies.kinds import Option
from arborcast_gui.dialogs.form import NumberBox, choice_box, refill, whole_box
from arborcast_gui.state.document import Document
from arborcast_gui.widgets.text import Label


class StudyOptions(QWidget):
    def __init__(self, document: Document) -> None:
        super().__init__()
        self._document = document
        self._options: Sequence[Option] = ()
        self._offered: object = None
        self.editors: dict[str, QWidget] = {}
        self._row = QHBoxLayout(self)
        self._row.setContentsMargins(0, 0, 0, 0)

    def offer(self, options: Sequence[Option]) -> None:
        while (item := self._row.takeAt(0)) is not None and (old := item.widget()) is not None:
            old.hide()
            old.deleteLater()
        self._options, self._offered, self.editors = options, None, {}
        for option in options:
            self.editors[option.key] = editor = _editor(option)
            editor.setAccessibleName(option.title)
            editor.setToolTip(option.tip)
            self._row.addWidget(Label(option.title, "faint"))
            self._row.addWidget(editor)
        self.offer_nodes()

    def offer_nodes(self) -> None:
        """A chooser of destinations also follows the selection."""
        plan = self._document.plan
        for option in (
            option for option in self._options if option.kind in ("destination", "node")
        ):
            box, is_any = self.editors[option.key], option.kind == "node"
            assert isinstance(box, QComboBox)
            nodes = plan.network.nodes if is_any else plan.destinations
            if (offered := (plan.network.nodes, nodes.keys())) != self._offered:
                self._offered = offered
                titles = {
                    node: plan.network.node_label(node)
                    for node in sorted(nodes, key=plan.network.node_label)
                }
                refill(box, {"": "none"} | titles if is_any else titles, box.currentData())
            if not is_any and (selected := self._document.selection.nodes & nodes.keys()):
                box.setCurrentIndex(box.findData(min(selected)))

    def choices(self) -> dict[str, Any]:
        """Raises InputError for a number that cannot be read."""
        return {key: _value(editor) for key, editor in self.editors.items()}


def _editor(option: Option) -> QWidget:
    if option.kind == "whole":
        return whole_box(
            int(option.default or 1), 1, 999_999 if int(option.default or 1) > 10 else 999
        )
    if option.kind == "number":
        number = NumberBox(None)
        number.setFixedWidth(70)
        return number
    box = choice_box({choice: choice for choice in option.choices}, str(option.default))
    box.setMinimumContentsLength(11)
    return box


def _value(editor: QWidget) -> Any:
    if isinstance(editor, NumberBox):
        return editor.value_if_any()
    assert isinstance(editor, QComboBox | QSpinBox)
    return editor.value() if isinstance(editor, QSpinBox) else editor.currentData() or None
