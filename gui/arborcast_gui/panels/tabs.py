"""The tabs under the canvas, with one filter for the node and link tables."""

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QHBoxLayout, QLineEdit, QTabWidget, QWidget

from arborcast_gui.panels.item_table import ItemTable
from arborcast_gui.panels.studies import StudiesPanel
from arborcast_gui.panels.trees import TreesPanel
from arborcast_gui.state.document import Document


class Tabs(QTabWidget):
    def __init__(self, document: Document) -> None:
        super().__init__()
        self.nodes, self.links = ItemTable(document, "nodes"), ItemTable(document, "links")
        self.filter = QLineEdit(placeholderText="Filter", clearButtonEnabled=True)
        self.filter.setAccessibleName("Filter the table")
        self.filter.setFixedWidth(170)
        self.setAccessibleName("Tables")
        corner = QWidget()
        row = QHBoxLayout(corner)
        row.setContentsMargins(0, 2, 6, 2)
        row.addWidget(self.filter)
        self.setCornerWidget(corner)
        for table in (self.nodes, self.links):
            self.addTab(table, table.accessibleName())
            self.filter.textChanged.connect(table.items.set_filter)
        self.trees, self.studies = TreesPanel(document), StudiesPanel(document)
        self.addTab(self.trees, "Trees")
        self.addTab(self.studies, "Studies")
        self.setCurrentWidget(self.links)
        by_utilization = [field.key for field in self.links.items.fields].index("g")
        self.links.sortByColumn(by_utilization, Qt.SortOrder.DescendingOrder)
        self.currentChanged.connect(self._offer_filter)
        document.opened.connect(self.filter.clear)

    def _offer_filter(self) -> None:
        self.filter.setVisible(isinstance(self.currentWidget(), ItemTable))
