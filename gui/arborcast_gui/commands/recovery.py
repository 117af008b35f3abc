"""Autosave, and the offer to recover after a crash.

Each window keeps its unsaved plan in a folder of its own, under a lock. A folder whose lock can
be taken belongs to a window that is gone.
"""

import contextlib
import shutil
import uuid
from datetime import datetime
from pathlib import Path

from PySide6.QtCore import QLockFile, QTimer
from PySide6.QtWidgets import QMessageBox

from arborcast.formats.disk import write_atomically
from arborcast.formats.reading import read
from arborcast.formats.writing import save_plan
from arborcast.model.errors import InputError
from arborcast_gui.commands.action import Workspace
from arborcast_gui.widgets.text import question

LANE = "autosave"
DELAY_MILLISECONDS = 2000
PLAN, ORIGIN, LOCK = "plan.arborcast", "origin", "lock"
Button = QMessageBox.StandardButton


class Recovery:
    def __init__(self, workspace: Workspace) -> None:
        self._workspace, self._document = workspace, workspace.document
        self._root = workspace.preferences.folder / "recovery"
        self._folder = self._root / uuid.uuid4().hex
        self._lock = _lock_of(self._folder)
        self._timer = QTimer(workspace.window, singleShot=True, interval=DELAY_MILLISECONDS)
        self._timer.timeout.connect(self._autosave)
        self._document.plan_changed.connect(self._schedule)
        self._document.file_changed.connect(self._schedule)

    def offer(self) -> bool:
        """Ask about each plan that a crash left, newest first. True if one was recovered."""
        for file in sorted(self._root.glob(f"*/{PLAN}"), key=lambda f: -f.stat().st_mtime):
            lock = _lock_of(file.parent)
            if file.parent == self._folder or not lock.tryLock(0):
                continue
            try:
                answer = self._ask_about(file)
            except InputError as error:
                self._document.refuse(
                    InputError(f"The autosave in {file.parent} cannot be read. {error}")
                )
                answer = Button.Cancel
            lock.unlock()
            if answer != Button.Cancel:
                shutil.rmtree(file.parent, ignore_errors=True)
            if answer == Button.Yes:
                return True
        return False

    def close(self) -> None:
        self._timer.stop()
        self._lock.unlock()
        shutil.rmtree(self._folder, ignore_errors=True)

    def _ask_about(self, file: Path) -> int:
        loaded, origin = read(file), file.with_name(ORIGIN)
        name = origin.read_text(encoding="utf-8", errors="replace") if origin.exists() else ""
        when = datetime.fromtimestamp(file.stat().st_mtime).strftime("%d %B, %H:%M")
        title = Path(name).stem or loaded.plan.title or "Untitled"
        text = f"Arborcast closed with unsaved changes to “{title}” ({when}). Recover them?"
        answer = question(self._workspace.window, text, Button.Yes | Button.Discard | Button.Cancel)
        if answer == Button.Yes:
            self._document.open(loaded.plan, loaded.result, Path(name) if name else None)
            self._document.undo_stack.resetClean()
            # The old copy goes only once this window has its own.
            self._take_folder()
            save_plan(self._folder / PLAN, loaded.plan, loaded.result)
        return answer

    def _schedule(self) -> None:
        if not self._timer.isActive():
            self._timer.start()

    def _take_folder(self) -> None:
        try:
            self._folder.mkdir(parents=True, exist_ok=True)
        except OSError as error:
            raise InputError(f"Autosave is off: {self._root} cannot be written.") from error
        if not self._lock.isLocked():
            self._lock.tryLock(0)

    def _autosave(self) -> None:
        document, folder = self._document, self._folder
        if self._workspace.runner.is_busy(LANE):
            self._schedule()
            return
        if document.undo_stack.isClean():
            with contextlib.suppress(OSError):
                (folder / PLAN).unlink()
            return
        plan, result, origin = document.base, document.result, str(document.path or "")

        def work(*_controls: object) -> None:
            write_atomically(folder / ORIGIN, origin.encode(errors="replace"))
            save_plan(folder / PLAN, plan, result)

        def warn(error: InputError) -> None:
            self._workspace.tell(f"Autosave failed. {error}")

        try:
            self._take_folder()
        except InputError as error:
            warn(error)
        else:
            self._workspace.runner.start(LANE, work, lambda _: None, on_error=warn)


def _lock_of(folder: Path) -> QLockFile:
    lock = QLockFile(str(folder / LOCK))
    # However old, a lock holds for as long as its process lives.
    lock.setStaleLockTime(0)
    return lock
