"""The plan: a network, who streams to whom over it, and the planner's trees and scenarios."""

import hashlib
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from functools import cached_property

from arborcast.model.errors import InputError
from arborcast.model.frozen import freeze_fields
from arborcast.model.network import Link, Network
from arborcast.model.quantities import check_amount, check_probability

# A tree is its link ids: the source fixes the direction of each.
Tree = frozenset[str]


@dataclass(frozen=True)
class Group:
    """One stream: its source, each node's activity probability, and rules for its tree."""

    source: str | None = None
    probabilities: Mapping[str, float] = field(default_factory=dict)
    rate: float = 1.0
    pinned: frozenset[str] = frozenset()
    forbidden: frozenset[str] = frozenset()
    draft: Tree = frozenset()
    trees: Mapping[str, Tree] = field(default_factory=dict)

    def __post_init__(self) -> None:
        freeze_fields(self, "probabilities", "trees")
        check_amount(self.rate, "The stream's rate")


@dataclass(frozen=True)
class Scenario:
    """Differences from the base plan, each by node or link id."""

    probabilities: Mapping[str, float] = field(default_factory=dict)
    a: Mapping[str, float] = field(default_factory=dict)
    b: Mapping[str, float] = field(default_factory=dict)
    nodes_in_service: Mapping[str, bool] = field(default_factory=dict)
    links_in_service: Mapping[str, bool] = field(default_factory=dict)

    def __post_init__(self) -> None:
        freeze_fields(self, "probabilities", "a", "b", "nodes_in_service", "links_in_service")


@dataclass(frozen=True)
class Plan:
    """Always consistent, though not always solvable: it may still lack a source or a link."""

    network: Network = field(default_factory=Network)
    groups: tuple[Group, ...] = (Group(),)
    scenarios: Mapping[str, Scenario] = field(default_factory=dict)
    title: str = ""
    description: str = ""

    def __post_init__(self) -> None:
        freeze_fields(self, "scenarios")
        for group in self.groups:
            self._check_group(group)
        for name, scenario in self.scenarios.items():
            self._check_scenario(name, scenario)

    @property
    def group(self) -> Group:
        """The group being planned."""
        return self.groups[0]

    @cached_property
    def destinations(self) -> Mapping[str, float]:
        """The q of each node that the tree must reach: in service, and not the source."""
        return {
            node: q
            for node, q in self.group.probabilities.items()
            if q > 0 and node != self.group.source and self.network.nodes[node].in_service
        }

    @cached_property
    def usable_links(self) -> Mapping[str, Link]:
        """The links that a tree may use: working and not forbidden."""
        working, forbidden = self.network.working_links, self.group.forbidden
        if not forbidden:
            return working
        return {link_id: link for link_id, link in working.items() if link_id not in forbidden}

    @cached_property
    def pinned_links(self) -> frozenset[str]:
        """The links that a tree must hold. An outage suspends a pin."""
        return frozenset(link for link in self.group.pinned if link in self.usable_links)

    @cached_property
    def fingerprint(self) -> str:
        """Equal for plans that pose the same problem, whatever their names and positions.

        Plan files store it beside their result, so its recipe is part of the file format.
        """
        problem = (
            self.network.cost_digest,
            self.group.source,
            float(self.group.rate),
            sorted((node, float(q)) for node, q in self.destinations.items()),
            sorted(self.pinned_links),
            sorted(self.group.forbidden),
        )
        return hashlib.sha256(ascii(problem).encode()).hexdigest()[:32]

    def _check_group(self, group: Group) -> None:
        nodes, links = self.network.nodes, self.network.links
        _check_known([] if group.source is None else [group.source], nodes, "The source", "node")
        self._check_probabilities(group.probabilities, "")
        _check_known(group.pinned | group.forbidden, links, "A pinned or forbidden link", "link")
        _check_known(group.draft, links, "A link of the draft", "link")
        for name, tree in group.trees.items():
            _check_known(tree, links, f"A link of the tree “{name}”", "link")
        for link in sorted(group.pinned & group.forbidden):
            raise InputError(f"Link {link} is both pinned and forbidden. Choose one.", links=[link])

    def _check_scenario(self, name: str, scenario: Scenario) -> None:
        within = f" in the scenario “{name}”"
        self._check_probabilities(scenario.probabilities, within)
        _check_known(scenario.nodes_in_service, self.network.nodes, f"A node{within}", "node")
        for values in (scenario.a, scenario.b, scenario.links_in_service):
            _check_known(values, self.network.links, f"A link{within}", "link")
        for link, cost in (*scenario.a.items(), *scenario.b.items()):
            check_amount(cost, f"A cost of link {link}{within}")

    def _check_probabilities(self, probabilities: Mapping[str, float], within: str) -> None:
        _check_known(probabilities, self.network.nodes, f"A destination{within}", "node")
        for node, q in probabilities.items():
            if not 0 <= q <= 1:
                label = self.network.node_label(node)
                check_probability(q, f"The activity probability q of {label}{within}")


def _check_known(ids: Iterable[str], known: Mapping[str, object], role: str, kind: str) -> None:
    for item in ids:
        if item not in known:
            raise InputError(f"{role} is {item}, but there is no such {kind}. Correct its id.")
