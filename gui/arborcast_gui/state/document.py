"""The open plan, with its undo stack, its last result and the selection."""

from collections.abc import Callable
from pathlib import Path

from PySide6.QtCore import QObject, Signal
from PySide6.QtGui import QUndoCommand, QUndoStack

from arborcast.model.errors import InputError
from arborcast.model.plan import Plan, Tree
from arborcast.model.pricing import PricedTree, price
from arborcast.model.result import Result, Settings
from arborcast_gui.state.marks import Selection, Spotlight

Edit = Callable[[Plan], Plan]


class _Step(QUndoCommand):
    """Holds the plan before and after. Steps of one gesture, such as a slider's, become one."""

    def __init__(
        self, text: str, restore: Callable[[Plan], None], before: Plan, after: Plan, gesture: object
    ) -> None:
        super().__init__(text.replace("&", "&&"))
        self.restore, self.before, self.after, self.gesture = restore, before, after, gesture

    def id(self) -> int:
        return -1 if self.gesture is None else 1

    def mergeWith(self, other: QUndoCommand) -> bool:
        if not isinstance(other, _Step) or other.gesture != self.gesture:
            return False
        self.after = other.after
        return True

    def redo(self) -> None:
        self.restore(self.after)

    def undo(self) -> None:
        self.restore(self.before)


class Document(QObject):
    """Views read it and listen to it; every change to the plan goes through `apply`."""

    replaced = Signal()  # a plan with nodes is about to give way to another
    opened = Signal()
    plan_changed = Signal()
    view_changed = Signal()  # the plan, the result, or which tree is shown
    selection_changed = Signal()
    spotlight_changed = Signal()
    file_changed = Signal()
    refused = Signal(object)
    noted = Signal(list)

    def __init__(self, parent: QObject) -> None:
        super().__init__(parent)
        self.undo_stack = QUndoStack(self)
        self.undo_stack.cleanChanged.connect(self.file_changed)
        self.plan = Plan()
        self.path: Path | None = None
        self.result: Result | None = None
        self.settings = Settings()
        self.selection = Selection()
        self.spotlight: Spotlight | None = None
        self._saved_result: Result | None = None
        self._priced: PricedTree | None = None

    @property
    def name(self) -> str:
        return self.path.stem if self.path else self.plan.title or "Untitled"

    @property
    def is_modified(self) -> bool:
        """A new result counts only where there is a file for it to be missing from."""
        has_new_result = self.path is not None and self.result is not self._saved_result
        return has_new_result or not self.undo_stack.isClean()

    @property
    def current_result(self) -> Result | None:
        """The result, unless an edit has outdated it."""
        if self.result is not None and self.result.fingerprint == self.plan.fingerprint:
            return self.result
        return None

    @property
    def is_outdated(self) -> bool:
        return self.result is not None and self.current_result is None

    @property
    def shown_links(self) -> Tree | None:
        return None if self.result is None else self.result.links

    @property
    def priced(self) -> PricedTree | None:
        """The shown tree at the plan's present figures."""
        if self._priced is None and (links := self.shown_links) is not None:
            self._priced = price(self.plan, links)
        return self._priced

    def open(self, plan: Plan, result: Result | None = None, path: Path | None = None) -> None:
        if self.plan.network.nodes:
            self.replaced.emit()
        self.plan, self.result, self._saved_result, self.path = plan, result, result, path
        self.settings = Settings() if result is None else result.settings
        self.selection, self.spotlight, self._priced = Selection(), None, None
        self.undo_stack.clear()
        for signal in (self.opened, self.plan_changed, self.view_changed, self.selection_changed):
            signal.emit()
        self.spotlight_changed.emit()
        self.file_changed.emit()

    def mark_saved(self, path: Path) -> None:
        self.path, self._saved_result = path, self.result
        self.undo_stack.setClean()
        self.file_changed.emit()

    def apply(self, text: str, edit: Edit, gesture: object = None) -> bool:
        """Make one undo step of an edit. If it is refused, say why and change nothing."""
        try:
            after = edit(self.plan)
        except InputError as error:
            self.refuse(error)
            return False
        if after != self.plan:
            self.undo_stack.push(_Step(text, self._restore, self.plan, after, gesture))
        return True

    def refuse(self, error: InputError) -> None:
        """Show the message, and select the culprit."""
        if error.nodes or error.links:
            self.select(Selection(frozenset(error.nodes), frozenset(error.links)))
        self.refused.emit(error)

    def set_result(self, result: Result) -> None:
        if self.result is None or result.links != self.result.links:
            self._priced = None
        self.result = result
        self.view_changed.emit()
        self.file_changed.emit()

    def select(self, selection: Selection) -> None:
        selection = self._existing(selection)
        if selection != self.selection:
            self.selection = selection
            self.selection_changed.emit()

    def set_spotlight(self, spotlight: Spotlight | None) -> None:
        if spotlight != self.spotlight:
            self.spotlight = spotlight
            self.spotlight_changed.emit()

    def _existing(self, selection: Selection) -> Selection:
        network = self.plan.network
        return Selection(
            frozenset(node for node in selection.nodes if node in network.nodes),
            frozenset(link for link in selection.links if link in network.links),
        )

    def _restore(self, plan: Plan) -> None:
        self.plan, self._priced = plan, None
        before, self.selection = self.selection, self._existing(self.selection)
        self.plan_changed.emit()
        self.set_spotlight(None)
        self.view_changed.emit()
        if before != self.selection:
            self.selection_changed.emit()
