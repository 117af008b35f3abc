"""The group and scenario choosers and the search box on the toolbar."""

from PySide6.QtCore import QStringListModel, Qt, Signal
from PySide6.QtGui import QFocusEvent
from PySide6.QtWidgets import QComboBox, QCompleter, QLineEdit

from arborcast.model.errors import InputError
from arborcast.model.lookup import unaccented
from arborcast.model.scenarios import BASE_NAME
from arborcast_gui.state.document import Document
from arborcast_gui.state.selection import Selection


class ScenarioBox(QComboBox):
    new_requested = Signal()

    def __init__(self, document: Document) -> None:
        super().__init__()
        self._document = document
        self._names: list[str | None] = []
        self.setAccessibleName("Scenario")
        self.setToolTip("In a scenario, changes to q, a, b and outages leave the base plan alone")
        self.setFixedWidth(135)
        self.activated.connect(self._choose)
        document.plan_changed.connect(self._refresh)
        self._refresh()

    def _refresh(self) -> None:
        names = [None, *self._document.base.scenarios]
        if names != self._names:
            self._names = names
            self.clear()
            self.addItems([*(name or BASE_NAME for name in names), "New scenario…"])
        self.setCurrentIndex(names.index(self._document.scenario))

    def _choose(self, index: int) -> None:
        if index < len(self._names):
            self._document.set_scenario(self._names[index])
        else:
            self._refresh()
            self.new_requested.emit()


class GroupBox(QComboBox):
    """One group's tree, or the load of all. A plan with one group never shows it."""

    wanted = Signal(bool)

    def __init__(self, document: Document) -> None:
        super().__init__()
        self._document = document
        self._names: list[str] = []
        self.setAccessibleName("Group")
        self.setFixedWidth(140)
        self.activated.connect(self._choose)
        document.plan_changed.connect(self._refresh)

    def _refresh(self) -> None:
        document = self._document
        if (names := [group.name for group in document.base.groups]) != self._names:
            self._names = names
            self.clear()
            self.addItems([*names, "Load of all groups"])
            self.wanted.emit(len(names) > 1)
        self.setCurrentIndex(
            len(names) if document.shows_load else names.index(document.plan.group.name)
        )

    def _choose(self, index: int) -> None:
        is_all = index == len(self._names)
        self._document.choose_group(
            self._document.plan.group.name if is_all else self._names[index], is_all
        )


class FindBox(QLineEdit):
    """Selects the node with the name typed, or else all whose names hold it."""

    found = Signal(object)

    def __init__(self, document: Document) -> None:
        super().__init__(placeholderText="Find a node…", clearButtonEnabled=True)
        self._document = document
        self._names = QStringListModel(self)
        self.setAccessibleName("Find a node")
        self.setFixedWidth(135)
        completer = QCompleter(self._names, self)
        completer.setCaseSensitivity(Qt.CaseSensitivity.CaseInsensitive)
        completer.setFilterMode(Qt.MatchFlag.MatchContains)
        self.setCompleter(completer)
        completer.activated.connect(self._find)
        document.opened.connect(self.clear)
        self.returnPressed.connect(self._find)

    def begin(self) -> None:
        self.setFocus()
        self.selectAll()

    def focusInEvent(self, event: QFocusEvent) -> None:
        if event.reason() != Qt.FocusReason.PopupFocusReason:
            self._names.setStringList(
                sorted({n.label for n in self._document.plan.network.nodes.values()})
            )
        super().focusInEvent(event)

    def _find(self) -> None:
        wanted, network = unaccented(self.text()), self._document.plan.network
        if not wanted:
            return
        labels = {node.id: unaccented(node.label) for node in network.nodes.values()}
        nodes = [node for node, label in labels.items() if wanted in (label, node.casefold())]
        nodes = nodes or [node for node, label in labels.items() if wanted in label]
        links = [link for link in network.links if link.casefold() == wanted and not nodes]
        if nodes or links:
            self._document.select(Selection(frozenset(nodes), frozenset(links)))
            self.found.emit(self._document.selection)
        else:
            self._document.refuse(InputError(f"No node's name holds “{self.text()}”."))
