"""New, open and save, with the question about unsaved changes."""

from collections.abc import Callable
from functools import partial
from pathlib import Path

from PySide6.QtWidgets import QFileDialog, QMenu, QMessageBox

from arborcast.formats import plan_file, reading
from arborcast.formats.interpret import Loaded
from arborcast.formats.reading import TABLE_SUFFIXES
from arborcast.formats.writing import save_plan
from arborcast.model.errors import InputError
from arborcast.model.plan import Plan
from arborcast_gui.commands.action import Action, Workspace
from arborcast_gui.widgets.text import menu_text, question
from arborcast_resources import EXAMPLES

LANE = "open"
PLAN_FILTER = f"Arborcast plans (*{plan_file.SUFFIX})"
TABLE_FILTER = f"Tables (*{' *'.join(TABLE_SUFFIXES)})"
Button = QMessageBox.StandardButton


class FileCommands:
    def __init__(self, workspace: Workspace, solve: Callable[[], None]) -> None:
        self._workspace, self._document, self._solve = workspace, workspace.document, solve

    def actions(self) -> list[Action]:
        examples = [
            Action(f"example {number}", title, partial(self.open_example, path))
            for number, (title, path) in enumerate(EXAMPLES.items())
        ]
        return [
            Action("new", "&New", partial(self.adopt, Loaded(Plan())), "Ctrl+N"),
            Action("library", "New from &library…", self.new_from_library, "Ctrl+L"),
            Action("generate", "&Generate a network…", self.generate),
            Action("open", "&Open…", self.choose_file, "Ctrl+O", "open"),
            Action("import", "&Import with choices…", partial(self.choose_file, True), "Ctrl+I"),
            Action(
                "probabilities",
                "Import &probabilities…",
                self.choose_probabilities,
                enabled=lambda: self._document.plan.network.nodes,
            ),
            Action("save", "&Save", self.save, "Ctrl+S", "save"),
            Action("save as", "Save &as…", self.save_as, "Ctrl+Shift+S"),
            Action("quit", "&Quit", self._workspace.window.close, "Ctrl+Q"),
            *examples,
        ]

    def fill_recent_menu(self, menu: QMenu) -> None:
        menu.clear()
        for path in self._workspace.preferences.recent_files():
            menu.addAction(menu_text(f"{path.name}   ({path.parent})"), partial(self.open, path))
        if menu.isEmpty():
            menu.addAction("No recent files").setEnabled(False)

    def choose_file(self, always_ask: bool = False) -> None:
        if path := self._ask_which("Open", f"All files (*);;{PLAN_FILTER}"):
            self.open(path, always_ask=always_ask)

    def choose_probabilities(self) -> None:
        if path := self._ask_which("Import probabilities", f"{TABLE_FILTER};;All files (*)"):
            self.import_probabilities(path)

    def open(
        self, path: Path, solve: bool = False, may_ask: bool = True, always_ask: bool = False
    ) -> None:
        """The open plan stays until the new one has been read whole.

        If anything had to be assumed, the import dialog shows that first.
        """
        from arborcast_gui.dialogs.importing import ImportDialog, Reading, load_for_drawing

        workspace, network = self._workspace, self._document.plan.network

        def work(*_controls: object) -> Reading | None:
            if may_ask and not always_ask and network.nodes and reading.holds_only_demand(path):
                return None
            try:
                return load_for_drawing(path)
            except InputError as error:
                return error

        def finish(outcome: Reading | None) -> None:
            workspace.tell("")
            if outcome is None:
                self.import_probabilities(path)
                return
            if isinstance(outcome, InputError):
                if not may_ask or not (
                    always_ask or (path.suffix.lower() in TABLE_SUFFIXES and path.is_file())
                ):
                    self._document.refuse(outcome)
                    return
            elif outcome.is_plan_file or not may_ask or not (always_ask or outcome.assumes):
                self.adopt(outcome, path, solve)
                return
            if loaded := ImportDialog(workspace.window, workspace.runner, path, outcome).ask():
                self.adopt(loaded, path, solve)
                self._document.noted.emit([])

        workspace.tell(f"Opening {path.name}…")
        workspace.runner.start(LANE, work, finish)

    def import_probabilities(self, path: Path) -> None:
        from arborcast_gui.dialogs.probabilities import ProbabilitiesDialog

        workspace, document = self._workspace, self._document
        if loaded := ProbabilitiesDialog(
            workspace.window, workspace.runner, path, document.plan
        ).ask():
            document.apply("Import probabilities", lambda _plan: loaded.plan)
            document.assumptions += tuple(f"{path.name}: {note}" for note in loaded.notes)
            workspace.tell(loaded.notes[0])

    def _ask_which(self, title: str, filters: str) -> Path | None:
        folder = str(self._workspace.preferences.last_folder())
        name, _ = QFileDialog.getOpenFileName(self._workspace.window, title, folder, filters)
        return Path(name) if name else None

    def open_example(self, path: Path) -> None:
        loaded = reading.read(path)
        self.adopt(loaded, solve=loaded.result is None)

    def new_from_library(self) -> None:
        from arborcast_gui.dialogs.new_network import LibraryDialog

        if loaded := LibraryDialog(self._workspace.window, self._workspace.runner).ask():
            self.adopt(loaded)

    def generate(self) -> None:
        from arborcast_gui.dialogs.new_network import GenerateDialog

        if loaded := GenerateDialog(self._workspace.window, self._workspace.runner).ask():
            self.adopt(loaded)

    def adopt(self, loaded: Loaded, path: Path | None = None, solve: bool = False) -> None:
        """Make this the open plan. Only a plan file is saved back to: an import never is."""
        self._workspace.tell("")
        if not self.may_discard():
            return
        self._workspace.runner.abandon(LANE)
        is_own = loaded.is_plan_file and path not in EXAMPLES.values()
        self._document.open(loaded.plan, loaded.result, path if is_own else None)
        self._document.assumptions = loaded.notes
        self._document.noted.emit(list(loaded.notes))
        if path is not None:
            self._workspace.preferences.add_recent_file(path)
        if solve:
            self._solve()

    def may_discard(self) -> bool:
        if not self._document.is_modified:
            return True
        text = f"Save the changes to “{self._document.name}”?"
        answer = question(
            self._workspace.window, text, Button.Save | Button.Discard | Button.Cancel
        )
        return self.save() if answer == Button.Save else answer == Button.Discard

    def save(self) -> bool:
        return self.save_as() if self._document.path is None else self._save_to(self._document.path)

    def save_as(self) -> bool:
        path = ask_where(self._workspace, "Save plan", {plan_file.SUFFIX: "Arborcast plan"})
        return path is not None and self._save_to(path)

    def _save_to(self, path: Path) -> bool:
        try:
            save_plan(path, self._document.base, self._document.result)
        except InputError as error:
            self._document.refuse(error)
            return False
        self._document.mark_saved(path)
        self._workspace.preferences.add_recent_file(path)
        self._workspace.tell(f"Saved {path}")
        return True


def ask_where(workspace: Workspace, title: str, kinds: dict[str, str]) -> Path | None:
    """A path to save to, ending in one of the suffixes of `kinds`."""
    filters = {f"{name} (*{suffix})": suffix for suffix, name in kinds.items()}
    stem = "".join(c if c.isalnum() or c in " -_" else " " for c in workspace.document.name).strip()
    suggestion = workspace.preferences.folder_to_save_in() / (stem or "Untitled")
    name, chosen = QFileDialog.getSaveFileName(
        workspace.window, title, str(suggestion), ";;".join(filters)
    )
    if not name:
        return None
    path = Path(name)
    workspace.preferences.set("saved in", str(path.parent))
    if path.suffix.lower() in kinds:
        return path
    # The dialog asked about overwriting the name as typed, not this one.
    path = path.with_name(path.name + filters.get(chosen, next(iter(kinds))))
    if (
        path.exists()
        and question(workspace.window, f"Replace “{path.name}”?", Button.Yes | Button.Cancel)
        != Button.Yes
    ):
        return None
    return path
