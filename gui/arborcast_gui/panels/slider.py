"""The what-if slider: q of the selected nodes, re-priced as it moves."""

from PySide6.QtCore import QSignalBlocker, Qt
from PySide6.QtWidgets import QSlider

from arborcast.model import edits
from arborcast_gui.state.document import Document

STEPS = 100


class ProbabilitySlider(QSlider):
    """One drag is one undo step. With several nodes it shows their mean, and sets them all."""

    def __init__(self, document: Document) -> None:
        super().__init__(Qt.Orientation.Horizontal)
        self._document = document
        self._gesture = object()
        self.setRange(0, STEPS)
        self.setAccessibleName("Activity probability slider")
        self.setToolTip("Drag to see what the tree would cost")
        self.valueChanged.connect(self._apply)
        for signal in (self.sliderPressed, self.sliderReleased, document.selection_changed):
            signal.connect(self._end_gesture)
        self.sliderReleased.connect(document.view_changed, Qt.ConnectionType.QueuedConnection)
        document.selection_changed.connect(self._follow)
        document.plan_changed.connect(self._follow)

    def _end_gesture(self) -> None:
        self._gesture = object()

    def _follow(self) -> None:
        nodes, probabilities = (
            self._document.selection.nodes,
            self._document.plan.group.probabilities,
        )
        if nodes and not self.isSliderDown():
            with QSignalBlocker(self):
                self.setValue(
                    round(STEPS * sum(probabilities.get(n, 0) for n in nodes) / len(nodes))
                )

    def _apply(self, value: int) -> None:
        changes = dict.fromkeys(sorted(self._document.selection.nodes), value / STEPS)
        self._document.apply(
            "Set activity probability q",
            lambda plan: edits.set_probabilities(plan, changes),
            self._gesture,
        )
