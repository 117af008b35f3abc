"""Files saved by each release open whole. They are never saved again."""

from dataclasses import replace

import pytest

from arborcast.formats.reading import read
from arborcast.model import edits
from arborcast.model.plan import Scenario
from arborcast.model.result import Settings
from arborcast.solver.methods import solve_plan
from tests.plans import DATA, hub_plan


def first_plan():
    plan = edits.update_nodes(hub_plan(), ["A"], name="Łódź")
    plan = edits.move_nodes(plan, {"S": (0, 0), "H": (100, 0), "A": (200, 50), "B": (200, -50)})
    plan = edits.update_links(plan, ["S-B"], length=1.5, delay=2.0, in_service=False)
    plan = edits.update_links(plan, ["S-H"], capacity=1.5)
    rules = {"pinned": frozenset({"S-H"}), "forbidden": frozenset({"S-A"})}
    trees = {"draft": frozenset({"S-A"}), "trees": {"mine": frozenset({"S-B"})}}
    scenario = Scenario({"A": 0.1}, {"S-A": 2.0}, {"S-A": 3.0}, {"H": False}, {"S-B": True})
    plan = edits.with_group(plan, rate=2.0, **rules, **trees)
    return replace(plan, title="T", description="D", scenarios={"quiet": scenario})


@pytest.mark.parametrize("suffix", ["arborcast", "graphml"])
def test_version_1_opens_whole_with_its_result_current(suffix):
    loaded = read(DATA / "plans" / f"version-1.{suffix}")
    assert (loaded.plan, loaded.notes) == (first_plan(), ())
    assert (loaded.result.fingerprint, loaded.result.settings.seed) == (loaded.plan.fingerprint, 3)
    # Its rate is over a capacity, which version 1 did not heed.
    assert solve_plan(loaded.plan, Settings()).cost == loaded.result.cost == pytest.approx(23.4)
