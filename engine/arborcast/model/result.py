"""What a solve is asked for, and what it gives back."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Literal, NamedTuple

from arborcast.model.errors import InputError
from arborcast.model.plan import Plan, Tree

METHODS = {
    "default": "Arborcast (recommended)",
    "thesis-1": "Thesis method, heuristic one",
    "thesis-2": "Thesis method, heuristic two",
}
# "Optimal" means that bound and cost agree this closely, relative to the cost.
PROOF_TOLERANCE = 1e-6

Ending = Literal["running", "proven", "gap", "time", "iterations", "stopped"]


@dataclass(frozen=True)
class ThesisSettings:
    """The subgradient parameters of Yeh (2004), Table 8."""

    iterations: int = 2000
    improvement_count: int = 15
    delta: float = 2.0
    gap_percent: float = 1.0

    def __post_init__(self) -> None:
        _require(self.iterations >= 1, "number of iterations", self.iterations, "1 or more")
        _require(
            self.improvement_count >= 1, "improvement count", self.improvement_count, "1 or more"
        )
        _require(0 < self.delta <= 2, "step factor delta", self.delta, "above 0 and up to 2")
        _require(0 <= self.gap_percent < math.inf, "gap", self.gap_percent, "0 or more")


@dataclass(frozen=True)
class Settings:
    """With no `gap_percent`, the default method seeks a proof and the thesis method its own gap."""

    method: str = "default"
    time_limit: float = 60.0
    gap_percent: float | None = None
    seed: int = 0
    thesis: ThesisSettings = field(default_factory=ThesisSettings)
    iterations: int | None = None  # for the default method: a limit that no clock affects

    def __post_init__(self) -> None:
        if self.method not in METHODS:
            raise InputError(f"There is no method “{self.method}”. Use {', '.join(METHODS)}.")
        _require(0 <= self.time_limit < math.inf, "time limit", self.time_limit, "0 or more")
        _require(0 <= self.target_gap < math.inf, "gap", self.target_gap, "0 or more")
        _require(
            self.iterations is None or self.iterations >= 0,
            "number of iterations",
            self.iterations or 0,
            "0 or more",
        )
        _require(self.seed >= 0, "seed", self.seed, "0 or more")

    @property
    def target_gap(self) -> float:
        if self.gap_percent is not None:
            return self.gap_percent
        return 0.0 if self.method == "default" else self.thesis.gap_percent


def _require(holds: bool, what: str, value: float, allowed: str) -> None:
    if not holds:
        raise InputError(f"The {what} is {value:g}. Use a finite number, {allowed}.")


def gap_percent(cost: float, lower_bound: float) -> float | None:
    """(cost − bound) / bound in percent; None while the bound is 0 and the cost is not."""
    if cost <= lower_bound:
        return 0.0
    return 100 * (cost - lower_bound) / lower_bound if lower_bound > 0 else None


def is_proven(cost: float, lower_bound: float) -> bool:
    return cost - lower_bound <= PROOF_TOLERANCE * lower_bound


class Sample(NamedTuple):
    """One point of the convergence plot."""

    seconds: float
    cost: float
    lower_bound: float


@dataclass(frozen=True)
class Result:
    """The best tree so far and a true bound, for the problem with this `fingerprint`."""

    links: Tree
    cost: float
    lower_bound: float
    seconds: float
    ending: Ending
    fingerprint: str
    settings: Settings
    history: tuple[Sample, ...] = ()
    # With several groups: each one's tree by name. `cost` is then the plan's objective.
    trees: Mapping[str, Tree] = field(default_factory=dict)

    def links_for(self, plan: Plan) -> Tree:
        """The tree of the group being planned."""
        return self.trees.get(plan.group.name, frozenset()) if self.trees else self.links

    @property
    def proven(self) -> bool:
        return is_proven(self.cost, self.lower_bound)

    @property
    def status(self) -> Literal["optimal", "feasible"]:
        return "optimal" if self.proven else "feasible"

    @property
    def gap_percent(self) -> float | None:
        return gap_percent(self.cost, self.lower_bound)
