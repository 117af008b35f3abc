"""The solver's settings, behind the Advanced button."""

from PySide6.QtWidgets import QWidget

from arborcast.model.result import METHODS, Settings, ThesisSettings
from arborcast_gui.dialogs.form import FormDialog, NumberBox, choice_box, whole_box


class SettingsDialog(FormDialog[Settings]):
    def __init__(self, parent: QWidget, settings: Settings) -> None:
        super().__init__(parent, "Advanced solver settings")
        thesis = settings.thesis
        self.method = self.row("Method", choice_box(METHODS, settings.method))
        self.time_limit = self.row("Time limit (seconds)", NumberBox(settings.time_limit))
        self.gap = self.row("Stop at a gap of (%)", NumberBox(settings.gap_percent or 0.0))
        self.seed = self.row("Seed", whole_box(settings.seed))
        self.steps = self.row("Most steps", whole_box(settings.iterations or 0))
        self.steps.setSpecialValueText("No limit")
        self.thesis_gap = self.row("Stop at a gap of (%)", NumberBox(thesis.gap_percent))
        self.iterations = self.row("Iterations", whole_box(thesis.iterations, 1))
        self.stalls = self.row("Improvement count", whole_box(thesis.improvement_count, 1))
        self.delta = self.row("Step factor delta", NumberBox(thesis.delta))
        self.stalls.setToolTip("Steps without a better bound, after which delta is halved.")
        self.method.currentIndexChanged.connect(self._show_rows_of_method)
        self._show_rows_of_method()

    def read(self) -> Settings:
        method = self.method.currentData()
        thesis = ThesisSettings(
            self.iterations.value(),
            self.stalls.value(),
            self.delta.value(),
            self.thesis_gap.value(),
        )
        gap = (self.gap.value() or None) if method == "default" else None
        return Settings(
            method,
            self.time_limit.value(),
            gap,
            self.seed.value(),
            thesis,
            self.steps.value() or None,
        )

    def _show_rows_of_method(self) -> None:
        is_thesis = self.method.currentData() != "default"
        for editor in (self.thesis_gap, self.iterations, self.stalls, self.delta):
            self.form.setRowVisible(editor, is_thesis)
        for editor in (self.gap, self.seed, self.steps):
            self.form.setRowVisible(editor, not is_thesis)
        self.adjustSize()
