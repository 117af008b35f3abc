"""The studies on offer, declared once for the window and for reports."""

from collections.abc import Callable
from dataclasses import dataclass
from importlib import import_module
from typing import Literal

from arborcast.model.finding import Finding


@dataclass(frozen=True)
class Option:
    """A destination to choose, or a whole number, passed to the study under `key`."""

    key: str
    title: str
    kind: Literal["destination", "whole"]
    default: int = 0


@dataclass(frozen=True)
class StudyKind:
    """`function` is "module:name" within the engine, loaded only when it is first run."""

    key: str
    question: str
    function: str
    options: tuple[Option, ...] = ()
    needs: Literal["whole tree", "any tree", "all trees"] = "whole tree"

    def load(self) -> Callable[..., Finding]:
        module, name = self.function.split(":")
        function: Callable[..., Finding] = getattr(import_module(f"arborcast.{module}"), name)
        return function


STUDY_KINDS = [
    StudyKind("failures", "What if a link or node fails?", "studies.failures:study_failures"),
    StudyKind(
        "one q",
        "What if one forecast is wrong?",
        "studies.sweeps:sweep_one_q",
        (Option("node", "Destination", "destination"),),
    ),
    StudyKind("all q", "What if every forecast is off?", "studies.sweeps:sweep_all_q"),
    StudyKind("ratio", "What if transmission costs change?", "studies.sweeps:sweep_cost_ratio"),
    StudyKind("delay", "What does a delay limit cost?", "studies.delay_sweep:sweep_delay_limit"),
    StudyKind("ranking", "Whose forecast matters most?", "studies.sweeps:rank_destinations"),
    StudyKind(
        "scenarios",
        "Which tree suits all scenarios?",
        "studies.regret:study_scenarios",
        needs="all trees",
    ),
    StudyKind(
        "churn",
        "How does cost vary over time?",
        "studies.churn:study_churn",
        (
            Option("steps", "Steps", "whole", 10_000),
            Option("rebuild_every", "Rebuild every", "whole", 50),
        ),
    ),
    StudyKind(
        "suggest",
        "Which single change would help?",
        "studies.advice:suggest_changes",
        needs="any tree",
    ),
]
