"""One solve's best tree and bound, its clock, and its reports of progress."""

import math
import threading
import time
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from functools import cache

import numpy as np

from arborcast.model.errors import NoAnswerError
from arborcast.model.plan import Plan, Tree
from arborcast.model.pricing import PricedTree, price
from arborcast.model.result import Ending, Result, Sample, Settings, is_proven

# The search goes ten times closer than "optimal" asks, so rounding cannot undo a proof.
SEARCH_TOLERANCE = 1e-7
REPORT_SECONDS = 0.05
WATCH_SECONDS = 0.01
MOST_SAMPLES = 600


class Tracker:
    def __init__(
        self,
        plan: Plan,
        settings: Settings,
        started: float,
        on_progress: Callable[[Result], None] | None,
    ) -> None:
        self.settings = settings
        self.halt = np.zeros(1, np.bool_)
        self._links: Callable[[], Tree] = frozenset
        self.cost = math.inf
        self.bound = 0.0
        limit = settings.iterations if settings.method == "default" else None
        self.iterations_left = math.inf if limit is None else limit
        self._plan = plan
        self._started = started
        self._on_progress = on_progress
        self._history: list[Sample] = []
        self._reported = -math.inf
        self._interruption: Ending | None = None
        self._checked: PricedTree | None = None
        self._trees: Mapping[str, Tree] = {}

    @property
    def halted(self) -> bool:
        return bool(self.halt[0])

    @property
    def finished(self) -> bool:
        return self.halted or self.bound >= self.good_enough or self.iterations_left <= 0

    @property
    def good_enough(self) -> float:
        """The bound at which the requested gap is reached."""
        return self.cost / (1 + max(self.settings.target_gap / 100, SEARCH_TOLERANCE)) * (1 + 1e-12)

    def links(self) -> Tree:
        return self._links()

    def offer(self, cost: float, links: Callable[[], Tree]) -> None:
        """Keep a tree if it is the best so far. Its links are worked out only when wanted."""
        if cost < self.cost * (1 - 1e-14):
            self.cost, self._links, self._checked = float(cost), cache(links), None
            self._note_progress()

    def offer_trees(self, objective: float, trees: Mapping[str, Tree]) -> None:
        """The best trees so far for several groups, which the model's own pricing has passed."""
        self.cost, self._trees = float(objective), trees
        self._note_progress()

    def raise_bound(self, bound: float) -> None:
        if math.isfinite(min(bound, self.cost)):
            # Bounds often arrive as numpy scalars, which a plan file cannot hold.
            self.bound = max(self.bound, min(float(bound), self.cost))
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
        if math.isinf(self.cost):
            raise NoAnswerError(
                "No answer within the limits was found in the time, though there may be one. "
                "Allow more time, or loosen a limit."
            )
        if is_proven(self.cost, self.bound):
            return self._result("proven")
        if self.bound >= self.good_enough:
            return self._result("gap")
        return self._result(self._interruption or "iterations")

    def _elapsed(self) -> float:
        return time.perf_counter() - self._started

    def _note_progress(self) -> None:
        if math.isinf(self.cost):
            return
        seconds = self._sample().seconds
        if self._on_progress and seconds - self._reported >= REPORT_SECONDS:
            self._on_progress(self._result("running"))
            self._reported = self._elapsed()

    def _sample(self) -> Sample:
        history = self._history
        sample = Sample(self._elapsed(), self.cost, min(self.bound, self.cost))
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
            tuple(self._history), self._trees,
        )  # fmt: skip

    def _checked_tree(self) -> tuple[frozenset[str], float]:
        """The best tree's links and cost, once the model's own pricing agrees with the solver's."""
        if self._trees:
            return self._trees[self._plan.group.name], self.cost
        if self._checked is None:
            priced = price(self._plan, self.links())
            if not priced.is_feasible or not math.isclose(priced.cost, self.cost, rel_tol=1e-9):
                raise RuntimeError(f"The solver's tree of cost {self.cost} failed its check.")
            # An edge that a reduction fixed can end up serving nobody in a tree that is not the
            # best.
            idle = frozenset() if self._plan.pinned_links else priced.dead_ends
            self._checked = price(self._plan, priced.links - idle) if idle else priced
        return self._checked.links, self._checked.cost
