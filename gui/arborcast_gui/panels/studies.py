"""The Studies tab: choose a question, run it, and click a row to see it on the canvas."""

from typing import Any

from PySide6.QtCore import QEvent, Qt, QTimer, Signal
from PySide6.QtGui import QHideEvent
from PySide6.QtWidgets import (
    QComboBox,
    QHBoxLayout,
    QLabel,
    QProgressBar,
    QPushButton,
    QSpinBox,
    QVBoxLayout,
    QWidget,
)

from arborcast.model.finding import Finding, Row
from arborcast.studies.kinds import STUDY_KINDS, StudyKind
from arborcast_gui.dialogs.form import whole_box
from arborcast_gui.state.document import Document
from arborcast_gui.widgets import plots
from arborcast_gui.widgets.rows import RowSheet
from arborcast_gui.widgets.text import Label

FRAME_MILLISECONDS = 450
HINT = "Choose a question about the tree on the canvas, and press Run."


class ChartPanel(QWidget):
    def __init__(self) -> None:
        super().__init__()
        self._finding: Finding | None = None
        self._key, self.plot = QLabel(), plots.new_plot("Study chart")
        self._key.setTextFormat(Qt.TextFormat.RichText)
        self._key.setContentsMargins(12, 6, 0, 6)
        column = QVBoxLayout(self)
        column.setContentsMargins(0, 0, 0, 0)
        column.setSpacing(0)
        column.addWidget(self._key)
        column.addWidget(self.plot)

    def show_finding(self, finding: Finding | None) -> None:
        self._finding = finding
        if finding is not None and finding.chart is not None:
            self._key.setText(plots.show_chart(self.plot, finding.chart))

    def changeEvent(self, event: QEvent) -> None:
        if event.type() == QEvent.Type.PaletteChange:
            self.show_finding(self._finding)
        super().changeEvent(event)


class StudiesPanel(QWidget):
    """Shows the document's last finding for the chosen question."""

    run_requested = Signal()
    stop_requested = Signal()
    tree_taken = Signal()
    finding_changed = Signal()

    def __init__(self, document: Document) -> None:
        super().__init__()
        self._document = document
        self.finding: Finding | None = None
        self.editors: dict[str, QWidget] = {}
        self.question = QComboBox()
        self.question.setAccessibleName("Question")
        self.question.addItems([kind.question for kind in STUDY_KINDS])
        self.question.setMaxVisibleItems(len(STUDY_KINDS))
        self.run_button, self.stop_button = QPushButton("Run"), QPushButton("Stop")
        self.use_button = QPushButton("Use as draft")
        self.progress = QProgressBar()
        self.progress.setAccessibleName("Study progress")
        self.progress.setFixedWidth(110)
        self.summary, self.sheet, self.chart = Label(wrap=True), RowSheet("Findings"), ChartPanel()
        self.sheet.setSelectionMode(RowSheet.SelectionMode.SingleSelection)
        self._film = QTimer(self, interval=FRAME_MILLISECONDS)
        self._frame = 0
        self._arrange()

        self.question.currentIndexChanged.connect(self._offer_options)
        self.run_button.clicked.connect(self.run_requested)
        self.stop_button.clicked.connect(self.stop_requested)
        self.use_button.clicked.connect(self._use_as_draft)
        self.sheet.doubleClicked.connect(self.use_button.click)
        self.sheet.selectionModel().selectionChanged.connect(self._show_row)
        self._film.timeout.connect(self._show_next_frame)
        document.view_changed.connect(self._refresh)
        document.findings_changed.connect(self._refresh)
        document.selection_changed.connect(self._offer_destinations)
        document.spotlight_changed.connect(self._on_spotlight_changed)
        self._offer_options()
        self.show_progress(None)

    def _arrange(self) -> None:
        self._option_row, bar = QHBoxLayout(), QHBoxLayout()
        bar.setContentsMargins(8, 5, 8, 0)
        bar.addWidget(self.question)
        bar.addLayout(self._option_row)
        for widget in (self.run_button, self.stop_button, self.progress):
            bar.addWidget(widget)
        bar.addStretch()
        bar.addWidget(self.use_button)
        self.summary.setContentsMargins(10, 0, 8, 0)
        column = QVBoxLayout(self)
        column.setContentsMargins(0, 0, 0, 0)
        column.setSpacing(5)
        column.addLayout(bar)
        column.addWidget(self.summary)
        column.addWidget(self.sheet, 1)

    @property
    def kind(self) -> StudyKind:
        return STUDY_KINDS[self.question.currentIndex()]

    @property
    def has_chart(self) -> bool:
        return self.finding is not None and self.finding.chart is not None

    def choices(self) -> dict[str, Any]:
        return {
            key: editor.currentData() if isinstance(editor, QComboBox) else editor.value()
            for key, editor in self.editors.items()
            if isinstance(editor, QComboBox | QSpinBox)
        }

    def show_progress(self, counts: tuple[int, int] | None) -> None:
        self.run_button.setVisible(counts is None)
        for widget in (self.stop_button, self.progress):
            widget.setVisible(counts is not None)
        if counts is not None:
            self.progress.setMaximum(counts[1])
            self.progress.setValue(counts[0])

    def hideEvent(self, event: QHideEvent) -> None:
        self.sheet.clearSelection()

    def _offer_options(self) -> None:
        while (item := self._option_row.takeAt(0)) is not None and (
            old := item.widget()
        ) is not None:
            old.hide()
            old.deleteLater()
        self.editors = {}
        for option in self.kind.options:
            editor = (
                QComboBox()
                if option.kind == "destination"
                else whole_box(option.default, 1, 999_999)
            )
            editor.setAccessibleName(option.title)
            editor.setMaximumWidth(170)
            self.editors[option.key] = editor
            self._option_row.addWidget(Label(option.title, "faint"))
            self._option_row.addWidget(editor)
        self._refresh()
        self._offer_destinations()

    def _offer_destinations(self) -> None:
        """The chooser lists the destinations, and follows the selection."""
        box, plan = self.editors.get("node"), self._document.plan
        if not isinstance(box, QComboBox):
            return
        wanted = sorted((plan.network.node_label(node), node) for node in plan.destinations)
        chosen = min(
            self._document.selection.nodes & plan.destinations.keys(), default=box.currentData()
        )
        if wanted != [(box.itemText(i), box.itemData(i)) for i in range(box.count())]:
            box.clear()
            for label, node in wanted:
                box.addItem(label, node)
            box.setSizeAdjustPolicy(QComboBox.SizeAdjustPolicy.AdjustToContents)
        box.setCurrentIndex(max(0, box.findData(chosen)))

    def _refresh(self) -> None:
        document = self._document
        studied = document.findings.get(self.kind.key)
        finding = studied.finding if studied else None
        if finding is not self.finding:
            self.finding = finding
            self.sheet.horizontalHeader().setSortIndicator(
                -1, self.sheet.horizontalHeader().sortIndicatorOrder()
            )
            self.sheet.items.set_rows((), ())
            if finding is not None:
                self.sheet.items.set_rows(finding.headers, finding.rows)
                self.sheet.fit_columns()
            self.chart.show_finding(finding)
            self.finding_changed.emit()
            self._show_row()
        is_current = studied is None or document.is_current(studied)
        self.sheet.setEnabled(is_current)
        self.chart.setEnabled(is_current)
        self.use_button.setEnabled(
            is_current and (row := self._row()) is not None and row.tree is not None
        )
        if finding is None:
            self.summary.say(HINT, "faint")
        elif is_current:
            self.summary.say(finding.summary + " Click a row to see it." * bool(finding.rows), "")
        else:
            self.summary.say("Outdated: the plan or the tree has changed. Run it again.", "caution")
        if self.isVisible():
            self._offer_destinations()

    def _row(self) -> Row | None:
        return next(iter(self.sheet.chosen()), None)

    def _show_row(self) -> None:
        row, was_playing, self._frame = self._row(), self._film.isActive(), 0
        self._film.stop()
        self.use_button.setVisible(any(each.tree is not None for each in self.sheet.items.rows))
        self.use_button.setText("Apply" if self.kind.key == "suggest" else "Use as draft")
        self.use_button.setEnabled(row is not None and row.tree is not None)
        if row is not None and row.film:
            self._show_next_frame()
            self._film.start()
        elif row is not None or was_playing or self._document.spotlight is not None:
            self._document.set_spotlight(row.spotlight if row else None)

    def _show_next_frame(self) -> None:
        if (row := self._row()) is not None and row.film:
            self._document.set_spotlight(row.film[self._frame % len(row.film)])
            self._frame += 1

    def _on_spotlight_changed(self) -> None:
        if self._document.spotlight is None:
            self.sheet.clearSelection()

    def _use_as_draft(self) -> None:
        if (row := self._row()) is not None and row.tree is not None:
            self._document.set_draft("Take tree as draft", row.tree)
            self.tree_taken.emit()
