"""What a report says, whatever it is rendered as."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from datetime import date
from importlib.metadata import version

import numpy as np

from arborcast.drawing.frame import Frame
from arborcast.drawing.geometry import Geometry
from arborcast.model import verdict
from arborcast.model.errors import InputError
from arborcast.model.finding import Cell, Finding, Row, convergence_chart
from arborcast.model.group_findings import groups_finding, loads_finding, objective_words
from arborcast.model.limits import KINDS
from arborcast.model.plan import Plan, Tree
from arborcast.model.pricing import PricedTree, price
from arborcast.model.result import METHODS, Result, gap_percent, is_proven
from arborcast.model.sensitivity import effects
from arborcast.model.sharing import beside_others, load_of
from arborcast.model.wording import amount, counted, duration, listed, percent
from arborcast.reports.map_picture import map_svg
from arborcast.topologies.layout import with_positions

MAP_SIZE = (680, 530)
DETAIL_SIZE = (680, 860)
NODES_A_MAP = 150
MOST_PATH_NAMES = 12


@dataclass(frozen=True)
class Report:
    """`figures` are the headline numbers. The first of the `maps` is the whole network."""

    title: str
    subtitle: str
    figures: Sequence[tuple[str, float]]
    proof: str
    statements: Sequence[str]
    description: str
    maps: Sequence[tuple[str, str]]
    sections: Sequence[Finding]


def build_report(
    plan: Plan,
    links: Tree,
    result: Result | None,
    trees: Mapping[str, Tree],
    findings: Sequence[Finding] = (),
    inputs: Sequence[tuple[str, str]] = (),
) -> Report:
    """A report on `links`. `result` lends its bound only if it solved this very plan."""
    plan = with_positions(plan, spread=True)[0]
    if (
        result is not None
        and result.trees
        and result.fingerprint == plan.fingerprint
        and links == result.links_for(plan)
    ):
        return _joint_report(plan, result, findings, inputs)
    plan = beside_others(plan, result.trees if result else {})
    tree = price(plan, links)
    if not tree.is_feasible:
        raise InputError(
            f"A report needs a whole tree. {' '.join(verdict.fault_words(plan, tree))} Mend it, "
            "or solve again."
        )
    result = result if result and result.fingerprint == plan.fingerprint else None
    baseline = verdict.baseline_cost(plan)
    sections = [link_section(plan, tree), _destinations(plan, tree)]
    sections += [_convergence(result)] if result and result.history else []
    sections += [_other_trees(plan, tree, trees)] if trees else []
    return Report(
        title=plan.title or "Multicast plan",
        subtitle=_dated(verdict.plan_size(plan)),
        figures=[
            ("Expected cost", tree.cost),
            ("Setup", tree.setup_cost),
            ("Transmission", tree.transmission_cost),
            ("Shortest paths would cost", baseline),
        ],
        proof=verdict.proof_words(tree.cost, result.lower_bound)
        if result
        else "Not compared with a lower bound",
        statements=_statements(plan, tree, result, baseline),
        description=plan.description,
        maps=_maps(plan, tree),
        sections=[
            *sections,
            *_illustrated(plan, findings),
            _inputs(plan, result, inputs),
            _network(plan),
        ],
    )


def answer_report(plan: Plan, finding: Finding, inputs: Sequence[tuple[str, str]] = ()) -> Report:
    """A report on the answer to one question, which needs no tree."""
    plan = with_positions(plan, spread=True)[0]
    answer, *others = _illustrated(plan, [finding])
    return Report(
        title=plan.title or "Multicast plan",
        subtitle=_dated(verdict.plan_size(plan)),
        figures=finding.figures,
        proof=finding.title,
        statements=[finding.summary],
        description=plan.description,
        maps=[(finding.title, answer.map)],
        sections=[
            replace(answer, summary="", map=""),
            *others,
            _inputs(plan, None, inputs),
            _network(plan),
        ],
    )


def _illustrated(plan: Plan, findings: Sequence[Finding]) -> list[Finding]:
    """Each with the map of its picture, and followed by its rows' notes."""
    geometry, sections = Geometry(plan.network), []
    for finding in findings:
        if finding.picture is not None:
            finding = replace(
                finding,
                map=map_svg(
                    plan, finding.picture, Frame.around(geometry.points, *MAP_SIZE), geometry
                ),
            )
        sections += [finding, *filter(None, [finding.notes()])]
    return sections


def _dated(words: str) -> str:
    today = date.today()
    return f"{words} · {today.day} {today:%B %Y}"


def _joint_report(
    plan: Plan, result: Result, findings: Sequence[Finding], inputs: Sequence[tuple[str, str]]
) -> Report:
    load, geometry = load_of(plan, result.trees), Geometry(plan.network)
    frame, trees = Frame.around(geometry.points, *MAP_SIZE), load.trees.values()
    sections = [groups_finding(load), loads_finding(load)]
    for name, tree in load.trees.items():
        sections += [
            replace(part, title=f"{name}: {part.title.lower()}")
            for part in (link_section(tree.plan, tree), _destinations(tree.plan, tree))
        ]
    aim = (
        "the least load on the fullest link" if plan.objective == "congestion" else "the least cost"
    )
    return Report(
        title=plan.title or "Multicast plan",
        subtitle=_dated(
            f"{counted(len(plan.groups), 'group')} on {counted(len(plan.network.nodes), 'node')}"
        ),
        figures=[
            ("Expected cost", load.cost),
            ("Setup", sum(tree.setup_cost for tree in trees)),
            ("Transmission", sum(tree.transmission_cost for tree in trees)),
            ("Worst congestion", max(load.shares.values(), default=0.0)),
        ],
        proof=verdict.proof_words(result.cost, result.lower_bound),
        statements=[
            f"The aim was {aim}, within every capacity and limit.",
            objective_words(load),
            f"The map shows {plan.group.name}; the others follow.",
        ],
        description=plan.description,
        maps=[
            (name, map_svg(tree.plan, tree, frame, geometry)) for name, tree in load.trees.items()
        ],
        sections=[
            *sections,
            _convergence(result),
            *_illustrated(plan, findings),
            _inputs(plan, result, inputs),
            _network(plan),
        ],
    )


def _statements(plan: Plan, tree: PricedTree, result: Result | None, baseline: float) -> list[str]:
    source = plan.network.node_label(plan.group.source) if plan.group.source else "the source"
    said = [
        f"The tree carries the stream from {source} to "
        f"{counted(len(plan.destinations), 'destination')} over "
        f"{counted(len(tree.links), 'link')}."
    ]
    if result is not None and is_proven(tree.cost, result.lower_bound):
        said.append(
            "No cheaper tree exists for these costs and "
            f"probabilities{', within the limits' * bool(plan.group.limits)}."
        )
    elif result is not None and (gap := gap_percent(tree.cost, result.lower_bound)) is not None:
        said.append(
            f"No tree can cost less than {amount(result.lower_bound)}, so this one costs at most "
            f"{percent(gap)} more than the best."
        )
    network = plan.network
    down = [node.label for node in network.nodes.values() if not node.in_service]
    down += [network.link_label(link.id) for link in network.links.values() if not link.in_service]
    said += [f"Out of service: {listed(down)}."] * bool(down)
    said += filter(None, [verdict.capacity_words(plan, tree.links)])
    if plan.group.pinned or plan.group.forbidden:
        said.append("Only trees that keep the plan's pinned and forbidden links were considered.")
    excess = verdict.excess_words(tree.cost, baseline)
    said.append(
        f"It costs {excess} {'as' if excess == 'the same' else 'than'} serving each destination "
        "by its shortest path."
    )
    return said


def _maps(plan: Plan, tree: PricedTree) -> list[tuple[str, str]]:
    """A large network is shown again in parts, with room for more names."""
    geometry = Geometry(plan.network)
    maps = [("The tree", map_svg(plan, tree, Frame.around(geometry.points, *MAP_SIZE), geometry))]
    used = geometry.points[[geometry.node_index[node] for node in tree.branches]]
    if len(plan.network.nodes) <= NODES_A_MAP or len(used) < 20:
        return maps
    side = 2 if len(plan.network.nodes) <= 6 * NODES_A_MAP else 3
    for column, strip in enumerate(np.array_split(used[np.argsort(used[:, 0])], side), 1):
        for row, part in enumerate(np.array_split(strip[np.argsort(-strip[:, 1])], side), 1):
            title = f"Map detail: column {column}, row {row} of {side} × {side}"
            maps.append((title, map_svg(plan, tree, Frame.around(part, *DETAIL_SIZE), geometry)))
    return maps


def link_section(plan: Plan, tree: PricedTree) -> Finding:
    label, links = plan.network.node_label, plan.network.links
    rows = [
        Row(
            (
                label(b.parent),
                label(b.child),
                b.link,
                b.utilization,
                float(links[b.link].a),
                float(links[b.link].b),
                b.cost,
            )
        )
        for b in tree.branches.values()
    ]
    rate = "" if plan.group.rate == 1 else f" × the rate {plan.group.rate:g}"
    summary = (
        "Utilization g is the chance that anyone behind a link is active. A link costs b + "
        f"a{rate} × g."
    )
    headers = ("From", "To", "Link", "Utilization g", "Transmission a", "Setup b", "Expected cost")
    return Finding("Links of the tree", summary, headers, tuple(rows))


def _destinations(plan: Plan, tree: PricedTree) -> Finding:
    rows, limits = [], plan.group.limits
    for node, effect in sorted(
        effects(plan, tree).items(), key=lambda pair: -pair[1].marginal_cost
    ):
        path = [branch.parent for branch in reversed(tree.path_to(node))]
        names = [plan.network.node_label(stop) for stop in (*path, node)]
        if len(names) > MOST_PATH_NAMES:
            names[3:-5] = [f"({len(names) - 8} more)"]
        service: list[Cell] = [len(path), *([tree.slack(node, "hops")] * limits.has("hops"))]
        service += [tree.reach[node][1], tree.slack(node, "delay")] * limits.needs_delays
        rows.append(
            Row(
                (
                    names[-1],
                    float(plan.destinations[node]),
                    *service,
                    effect.marginal_cost,
                    " → ".join(names),
                )
            )
        )
    extra = ["Hops to spare"] * limits.has("hops") + [
        "Delay ms",
        "ms to spare",
    ] * limits.needs_delays
    headers = ("Destination", "Probability q", "Hops", *extra, "Marginal cost", "Path")
    summary = "The marginal cost is what this tree would save if the destination left."
    return Finding("Destinations", summary, headers, tuple(rows))


def _convergence(result: Result) -> Finding:
    summary = (
        "The solver improves its tree while it raises a bound that no tree can beat. "
        f"{verdict.ENDINGS[result.ending]} after {duration(result.seconds)}, with a best cost of "
        f"{amount(result.cost, 7)} and a bound of {amount(result.lower_bound, 7)}."
    )
    return Finding(
        "How sure is it?", summary, (), (), chart=convergence_chart(result.history, "Expected cost")
    )


def _other_trees(plan: Plan, tree: PricedTree, trees: Mapping[str, Tree]) -> Finding:
    rows = []
    for name, links in trees.items():
        other = price(plan, links)
        costs = (other.cost, other.cost - tree.cost) if other.is_feasible else (None, None)
        rows.append(
            Row(
                (
                    name,
                    *costs,
                    len(links - tree.links),
                    len(tree.links - links),
                    " ".join(verdict.fault_words(plan, other)),
                )
            )
        )
    headers = ("Tree", "Expected cost", "Difference", "Links added", "Links dropped", "Remark")
    return Finding("Other trees", "Each beside the tree of this report.", headers, tuple(rows))


def _inputs(plan: Plan, result: Result | None, inputs: Sequence[tuple[str, str]]) -> Finding:
    network, source = plan.network, plan.group.source
    facts: list[tuple[str, Cell]] = [
        *inputs,
        ("Source", source and network.node_label(source)),
        ("Stream rate", float(plan.group.rate)),
    ]
    if down := [node.label for node in network.nodes.values() if not node.in_service]:
        facts.append(("Nodes out of service", ", ".join(down)))
    for group in plan.groups:
        prefix = f"{group.name}: " * (len(plan.groups) > 1)
        for kind, (title, _) in KINDS.items():
            facts += (
                [(f"{prefix}{title.capitalize()}", group.limits.overall[kind])]
                if kind in group.limits.overall
                else []
            )
            facts += [
                (f"{prefix}{title.capitalize()} of {network.node_label(n)}", v)
                for n, v in group.limits.own(kind).items()
            ]
        for name in dict.fromkeys(group.subgroups.values()):
            facts.append(
                (
                    f"{prefix}Subgroup {name}",
                    ", ".join(
                        network.node_label(n) for n, s in group.subgroups.items() if s == name
                    ),
                )
            )
    facts += [("Servers", ", ".join(map(network.node_label, plan.servers)))] * (
        len(plan.servers) > 1
    )
    for level in plan.price_list:
        facts.append(
            (
                f"Price of {level.label}",
                f"{level.price:g} + {level.per_length:g} a km, for a capacity of "
                f"{level.capacity:g}",
            )
        )
    facts += [("Links too small for the rate", "avoided")] * plan.within_capacity
    if len(plan.groups) > 1:
        facts += [("Objective", plan.objective), ("Weight on delay", float(plan.delay_weight))]
    if result is not None:
        settings = result.settings
        facts += [
            ("Method", METHODS[settings.method]),
            ("Time limit in seconds", float(settings.time_limit)),
            ("Gap asked for, in percent", float(settings.target_gap)),
            ("Seed", str(settings.seed)),
        ]
        facts += [("Most steps", settings.iterations)] * (settings.iterations is not None)
        if settings.method != "default":
            facts += [
                (f"Thesis {name.replace('_', ' ')}", value)
                for name, value in vars(settings.thesis).items()
            ]
    facts += [
        ("Arborcast version", version("arborcast")),
        ("Problem fingerprint", plan.fingerprint),
    ]
    summary = (
        "With the destinations' probabilities and the table of all links, these reproduce the "
        "result."
    )
    return Finding("Inputs and settings", summary, ("Item", "Value"), tuple(map(Row, facts)))


def _network(plan: Plan) -> Finding:
    network, group, rows = plan.network, plan.group, []
    has_capacity = any(link.capacity is not None for link in network.links.values())
    has_delay = bool(plan.delay_weight) or any(each.limits.needs_delays for each in plan.groups)
    for link in network.links.values():
        states = (
            ("one-way", link.one_way),
            ("out of service", not link.in_service),
            ("pinned", link.id in group.pinned),
            ("forbidden", link.id in group.forbidden),
        )
        ends = network.node_label(link.start), network.node_label(link.end)
        service = [link.capacity] * has_capacity + [network.delay_of(link)] * has_delay
        rows.append(
            Row(
                (
                    link.id,
                    *ends,
                    float(link.a),
                    float(link.b),
                    *service,
                    ", ".join(word for word, holds in states if holds),
                )
            )
        )
    return Finding(
        "All links",
        "",
        (
            "Link",
            "From",
            "To",
            "Transmission a",
            "Setup b",
            *["Capacity"] * has_capacity,
            *["Delay ms"] * has_delay,
            "Remark",
        ),
        tuple(rows),
    )


def printed_table(section: Finding) -> tuple[list[bool], list[list[str]]]:
    """Which columns hold numbers, and the cells as text, with equal decimals down each column."""
    columns = [[row.cells[index] for row in section.rows] for index in range(len(section.headers))]
    is_numeric = [
        any(isinstance(c, int | float) for c in cells)
        and not any(c and isinstance(c, str) for c in cells)
        for cells in columns
    ]
    printed = [_printed(cells, numeric) for cells, numeric in zip(columns, is_numeric, strict=True)]
    return is_numeric, [list(row) for row in zip(*printed, strict=True)]


def _printed(cells: list[Cell], is_numeric: bool) -> list[str]:
    numbers = [abs(cell) for cell in cells if isinstance(cell, int | float)]
    largest = max(numbers, default=0)
    most = min(6, max(2, 3 - math.floor(math.log10(largest)))) if largest else 0
    decimals = next(
        (d for d in range(most) if all(round(n, d) == round(n, most) for n in numbers)), most
    )

    def text(cell: Cell) -> str:
        if cell is None or isinstance(cell, str):
            return cell or ""
        if not is_numeric:
            return amount(cell, 7)
        # A number that the column's decimals would blur is printed with its own.
        error = abs(round(cell, decimals) - cell)
        if abs(cell) > 1e15 or error > 0.02 * abs(cell) > 1e-12 * largest:
            return amount(cell, 3)
        return f"{round(cell, decimals) + 0:,.{decimals}f}"

    return [text(cell) for cell in cells]
