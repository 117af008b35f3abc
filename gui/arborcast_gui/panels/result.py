"""The answer at a glance: what the shown tree costs, and how sure that is."""

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QVBoxLayout, QWidget

from arborcast.model import verdict
from arborcast.model.baseline import shortest_path_tree
from arborcast.model.plan import Tree
from arborcast.model.pricing import PricedTree, price
from arborcast.model.wording import amount, counted
from arborcast_gui.state.document import Document
from arborcast_gui.widgets.text import Label


class ResultPanel(QWidget):
    def __init__(self, document: Document) -> None:
        super().__init__()
        self._document = document
        self._baseline_key: object = None
        self._baseline: Tree = frozenset()
        self.heading = Label("Expected cost", "faint")
        self.cost = Label()
        font = self.cost.font()
        font.setPointSizeF(font.pointSizeF() * 2.3)
        font.setBold(True)
        self.cost.setFont(font)
        self.cost.setAccessibleName("Expected cost")
        self.cost.setTextInteractionFlags(Qt.TextInteractionFlag.TextSelectableByMouse)
        self.proof, self.parts, self.saving = (Label(wrap=True) for _ in range(3))
        self.column = QVBoxLayout(self)
        self.column.setContentsMargins(14, 10, 14, 10)
        self.column.setSpacing(3)
        for label in (self.heading, self.cost, self.proof, self.parts, self.saving):
            self.column.addWidget(label)
        document.view_changed.connect(self.refresh)
        self.refresh()

    def refresh(self) -> None:
        tree = self._document.priced
        if tree is None:
            self.cost.say("–")
            self.proof.say("Press Solve to find the cheapest tree.", "faint")
            self.parts.say("")
            self.saving.say("")
            return
        self.cost.say(amount(tree.cost) if not tree.unreached else "–")
        self.proof.say(*self._standing(tree))
        parts = (
            f"Setup {amount(tree.setup_cost, 4)} · Transmission {amount(tree.transmission_cost, 4)}"
        )
        self.parts.say("" if tree.unreached else parts)
        comparable = tree.is_feasible and bool(tree.links)
        self.saving.say(
            verdict.saving_words(tree.cost, self._baseline_cost()) if comparable else ""
        )

    def _standing(self, tree: PricedTree) -> tuple[str, str]:
        result = self._document.current_result
        if result is None:
            missing = f" It misses {counted(len(tree.unreached), 'destination')}." * bool(
                tree.unreached
            )
            return f"Outdated: the plan has changed.{missing} Solve again.", "caution"
        tone = "good" if result.proven else "busy" if result.ending == "running" else "caution"
        return verdict.proof_words(result.cost, result.lower_bound), tone

    def _baseline_cost(self) -> float:
        plan = self._document.plan
        group = plan.group
        key = (
            plan.network.cost_digest,
            group.source,
            group.rate,
            group.forbidden,
            set(plan.destinations),
        )
        if key != self._baseline_key:
            self._baseline_key, self._baseline = key, shortest_path_tree(plan)
        return price(plan, self._baseline).cost
