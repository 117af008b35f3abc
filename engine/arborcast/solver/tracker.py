"""One solve's best tree and bound, its clock, and its reports of progress."""

import math
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager

import numpy as np

from arborcast.model.plan import Plan
from arborcast.model.pricing import price
from arborcast.model.result import Ending, Result, Sample, Settings, is_proven
from arborcast.solver.kernels.arrays import Indices
from arborcast.solver.kernels.trees import tree_cost
from arborcast.solver.problem import Problem

# The search goes ten times closer than "optimal" asks, so rounding cannot undo a proof.
SEARCH_TOLERANCE = 1e-7
REPORT_SECONDS = 0.05
WATCH_SECONDS = 0.01
MOST_SAMPLES = 600


class Tracker:
    """`cost` and `bound` leave out the problem's fixed cost; results include it."""

    def __init__(
        self,
        plan: Plan,
        problem: Problem,
        settings: Settings,
        started: float,
        on_progress: Callable[[Result], None] | None,
    ) -> None:
        self.problem = problem
        self.settings = settings
        self.halt = np.zeros(1, np.bool_)
        self.tree: Indices = np.empty(0, np.int32)
        self.cost = math.inf
        self.bound = 0.0
        self._plan = plan
        self._started = started
        self._on_progress = on_progress
        self._history: list[Sample] = []
        self._reported = -math.inf
        self._interruption: Ending | None = None
        self._checked: tuple[Indices, frozenset[str], float] | None = None

    @property
    def halted(self) -> bool:
        return bool(self.halt[0])

    @property
    def finished(self) -> bool:
        return self.halted or self.bound >= self.good_enough

    @property
    def good_enough(self) -> float:
        """The bound at which the requested gap is reached."""
        fixed = self.problem.fixed_cost
        allowed = max(self.settings.target_gap / 100, SEARCH_TOLERANCE)
        return (self.cost + fixed) / (1 + allowed) * (1 + 1e-12) - fixed if self.cost else 0.0

    def offer(self, tree: Indices) -> float:
        """Keep a tidy tree if it is the best so far, and return its cost."""
        cost = tree_cost(self.problem.graph, tree)
        if cost < self.cost:
            self.tree, self.cost = tree, cost
            self._note_progress()
        return cost

    def raise_bound(self, bound: float) -> None:
        if self.problem.whole_costs and math.isfinite(bound):
            bound = max(bound, math.ceil(bound - rounding_margin(bound) / 2))
        self.bound = max(self.bound, min(bound, self.cost))
        self._note_progress()

    @contextmanager
    def watching(self, stop: threading.Event | None) -> Iterator[None]:
        """Set `halt`, which the kernels poll, on a stop request or at the time limit."""
        done = threading.Event()

        def look() -> bool:
            if stop is not None and stop.is_set():
                self._interruption = "stopped"
            elif self._elapsed() >= self.settings.time_limit:
                self._interruption = "time"
            self.halt[0] = self._interruption is not None
            return self.halted

        def watch() -> None:
            while not done.wait(WATCH_SECONDS) and not look():
                pass

        look()
        watcher = threading.Thread(target=watch, name="arborcast-clock", daemon=True)
        watcher.start()
        try:
            yield
        finally:
            done.set()
            watcher.join()

    def final_result(self) -> Result:
        fixed = self.problem.fixed_cost
        if is_proven(self.cost + fixed, self.bound + fixed):
            return self._result("proven")
        if self.bound >= self.good_enough:
            return self._result("gap")
        return self._result(self._interruption or "iterations")

    def _elapsed(self) -> float:
        return time.perf_counter() - self._started

    def _note_progress(self) -> None:
        seconds = self._sample().seconds
        if self._on_progress and seconds - self._reported >= REPORT_SECONDS:
            self._on_progress(self._result("running"))
            self._reported = self._elapsed()

    def _sample(self) -> Sample:
        fixed, history = self.problem.fixed_cost, self._history
        sample = Sample(self._elapsed(), self.cost + fixed, min(self.bound, self.cost) + fixed)
        if len(history) > 1 and history[-2][1:] == history[-1][1:] == sample[1:]:
            history.pop()
        if len(history) >= MOST_SAMPLES:
            history[:] = history[::2]
        history.append(sample)
        return sample

    def _result(self, ending: Ending) -> Result:
        links, cost = self._checked_tree()
        sample = self._sample()
        bound = cost if self.bound >= self.cost else min(sample.lower_bound, cost)
        return Result(
            links, cost, bound, sample.seconds, ending, self._plan.fingerprint, self.settings,
            tuple(self._history),
        )  # fmt: skip

    def _checked_tree(self) -> tuple[frozenset[str], float]:
        """The best tree's links and cost, once the model's own pricing agrees with the solver's."""
        if self._checked is None or self._checked[0] is not self.tree:
            priced = price(self._plan, self.problem.links_of(self.tree))
            claimed = self.cost + self.problem.fixed_cost
            if not priced.is_feasible or not math.isclose(priced.cost, claimed, rel_tol=1e-9):
                raise RuntimeError(f"The solver's tree of cost {claimed} failed its check.")
            self._checked = self.tree, priced.links, priced.cost
        return self._checked[1:]


def rounding_margin(cost: float) -> float:
    """Far more than the floating-point error in a bound near `cost`."""
    return 1e-6 + 1e-9 * abs(cost)
