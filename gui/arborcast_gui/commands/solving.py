"""Solve and Stop."""

import threading
from dataclasses import replace

from arborcast.model import verdict
from arborcast.model.errors import InputError
from arborcast.model.result import Result
from arborcast.model.solvable import check_solvable
from arborcast.model.wording import amount, duration
from arborcast.solver.cache import COMPILING, compile_elsewhere, compiled_marker
from arborcast_gui.commands.action import Action, Workspace
from arborcast_gui.dialogs.settings import SettingsDialog
from arborcast_gui.state.runner import Report

LANE = "solve"


def kernels_are_ready(stop: threading.Event) -> bool:
    """Call first in any task that solves. False if it was stopped while they were compiled."""
    if compiled_marker().exists():
        return True
    compile_elsewhere(stop)
    return not stop.is_set()


class SolveCommands:
    def __init__(self, workspace: Workspace) -> None:
        self._workspace, self._document, self._runner = (
            workspace,
            workspace.document,
            workspace.runner,
        )
        self._fingerprint = ""
        self._document.opened.connect(self._abandon)
        self._document.plan_changed.connect(self._on_plan_changed)

    @property
    def is_solving(self) -> bool:
        return self._runner.is_busy(LANE)

    def actions(self) -> list[Action]:
        return [
            Action(
                "solve",
                "&Solve",
                self.solve,
                "F5",
                "solve",
                "Find the cheapest tree",
                lambda: not self.is_solving,
            ),
            Action(
                "stop",
                "S&top",
                self.stop,
                "Shift+F5",
                "stop",
                "Stop, and keep the best tree so far",
                lambda: self.is_solving,
            ),
            Action(
                "settings",
                "&Advanced…",
                self.edit_settings,
                "",
                "settings",
                "Method, time limit and gap",
                lambda: not self.is_solving,
            ),
        ]

    def solve(self) -> None:
        plan, settings = self._document.plan, self._document.settings
        try:
            check_solvable(plan)
        except InputError as error:
            self._document.refuse(error)
            return

        def work(report: Report, stop: threading.Event) -> Result | None:
            if not kernels_are_ready(stop):
                return None
            from arborcast.solver.methods import solve_plan

            return solve_plan(plan, settings, report, stop)

        self._fingerprint = plan.fingerprint
        self._workspace.tell("Solving…" if compiled_marker().exists() else COMPILING)
        self._runner.start(LANE, work, self._show, self._show)

    def stop(self) -> None:
        self._runner.stop(LANE)

    def edit_settings(self) -> None:
        if settings := SettingsDialog(self._workspace.window, self._document.settings).ask():
            self._document.settings = settings

    def _show(self, result: Result | None) -> None:
        if result is None:
            self._workspace.tell("Stopped")
            return
        self._document.set_result(result)
        ending, bound = verdict.ENDINGS[result.ending], amount(result.lower_bound, 7)
        self._workspace.tell(f"{ending} · {duration(result.seconds)} · lower bound {bound}")

    def _on_plan_changed(self) -> None:
        if self.is_solving and self._document.plan.fingerprint != self._fingerprint:
            self._abandon()
            self._workspace.tell("Stopped, because the plan changed")

    def _abandon(self) -> None:
        self._runner.abandon(LANE)
        result = self._document.result
        if result is not None and result.ending == "running":
            self._document.set_result(replace(result, ending="stopped"))
