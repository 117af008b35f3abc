"""Running studies in the background."""

import threading
from dataclasses import replace
from functools import partial
from typing import Any

from arborcast.model.errors import InputError
from arborcast.model.finding import Finding
from arborcast.model.pricing import price
from arborcast.model.result import Settings
from arborcast.model.solvable import check_solvable
from arborcast.model.verdict import fault_words
from arborcast.studies.bench import open_bench
from arborcast.studies.kinds import STUDY_KINDS, StudyKind
from arborcast_gui.commands.action import Action, Workspace
from arborcast_gui.commands.solving import STUDY_LANE, kernels_are_ready
from arborcast_gui.panels.tabs import Tabs
from arborcast_gui.state.document import Document, Studied
from arborcast_gui.state.runner import Report

# A study makes many solves, so each gets at most this long.
SECONDS_A_SOLVE = 10.0


def study_settings(document: Document) -> Settings:
    return replace(document.settings, time_limit=min(document.settings.time_limit, SECONDS_A_SOLVE))


class StudyCommands:
    def __init__(self, workspace: Workspace, tabs: Tabs) -> None:
        self._document, self._runner = workspace.document, workspace.runner
        self._tabs, self._panel = tabs, tabs.studies
        self._panel.run_requested.connect(self.run)
        self._panel.tree_taken.connect(self._suggest_again)
        self._panel.stop_requested.connect(lambda: self._runner.stop(STUDY_LANE))
        self._document.opened.connect(lambda: self._runner.abandon(STUDY_LANE))
        self._runner.changed.connect(self._hide_progress_when_idle)

    def actions(self) -> list[Action]:
        suggest = next(kind for kind in STUDY_KINDS if kind.key == "suggest")
        return [
            *(
                Action(f"study {kind.key}", kind.question, partial(self.ask, kind))
                for kind in STUDY_KINDS
            ),
            Action(
                "suggest",
                "&Suggest changes",
                partial(self.ask, suggest),
                tip="List the best single changes",
                short="Suggest",
                enabled=lambda: self._document.priced,
            ),
        ]

    def ask(self, kind: StudyKind) -> None:
        self._tabs.setCurrentWidget(self._panel)
        self._panel.question.setCurrentIndex(STUDY_KINDS.index(kind))
        self.run()

    def run(self) -> None:
        document, kind, choices = self._document, self._panel.kind, self._panel.choices()
        try:
            subjects = self._subjects(kind)
        except InputError as error:
            document.refuse(error)
            return
        settings = study_settings(document)
        subject = document.subject(kind.needs)

        def work(report: Report, stop: threading.Event) -> Finding | None:
            if not kernels_are_ready(stop):
                return None
            with open_bench(settings, stop=stop, on_progress=report) as bench:
                return kind.load()(*subjects, bench, **choices)

        def finish(finding: Finding | None) -> None:
            if finding is not None:
                document.add_finding(kind.key, Studied(finding, subject, kind.needs))

        self._runner.start(STUDY_LANE, work, finish, self._panel.show_progress)
        self._panel.show_progress((0, 0))

    def _subjects(self, kind: StudyKind) -> tuple[Any, ...]:
        document, tree = self._document, self._document.priced
        if kind.needs == "all trees" and document.trees:
            return document.one_group(document.base), {
                shown.title: links for shown, links in document.trees.items()
            }
        check_solvable(document.plan)
        if not document.plan.destinations:
            raise InputError(
                "There are no destinations to study. Give a node an activity probability."
            )
        if tree is None:
            raise InputError("A study needs a tree. Press Solve, or draft one.")
        if kind.needs == "whole tree" and not tree.is_feasible:
            faults = " ".join(fault_words(document.plan, tree))
            raise InputError(
                f"This study needs a whole tree. {faults} Mend the tree, or solve again."
            )
        plan = document.one_group()
        return plan, price(plan, tree.links)

    def _suggest_again(self) -> None:
        if self._panel.kind.key == "suggest":
            self.run()

    def _hide_progress_when_idle(self) -> None:
        if not self._runner.is_busy(STUDY_LANE):
            self._panel.show_progress(None)
