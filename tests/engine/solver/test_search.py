"""The default method without the subset recursion, which would settle every small case alone."""

import math
import sys

import pytest

from arborcast.model import edits
from arborcast.model.result import Settings
from arborcast.solver import search
from arborcast.solver.methods import solve_plan
from arborcast.topologies.generators import generate_plan
from tests.plans import brute_force, covering_plan, random_plan


@pytest.fixture
def no_recursion(monkeypatch):
    monkeypatch.setattr(search, "MOST_SUBSET_WORK", -1)


@pytest.fixture
def no_good_trees(monkeypatch, no_recursion):
    """Without heuristics, a reduction that lost the optimum would show."""
    monkeypatch.setattr(search.Heuristics, "polish", lambda *_: None)


def assert_exact(plan):
    optimum = brute_force(plan)
    if math.isfinite(optimum):
        result = solve_plan(plan, Settings())
        assert result.proven
        assert result.cost == pytest.approx(optimum, rel=1e-6, abs=0)
        assert max(sample.lower_bound for sample in result.history) <= optimum * (1 + 1e-9)


@pytest.mark.parametrize("handicap", ["no_recursion", "no_good_trees"])
@pytest.mark.parametrize("rules", [False, True])
def test_the_search_is_exact(request, handicap, rules):
    request.getfixturevalue(handicap)
    for seed in range(300):
        assert_exact(random_plan(seed, nodes=9, rules=rules))


@pytest.mark.parametrize("most_waiting", [0, 10**9])
def test_branching_closes_a_weak_bound(no_good_trees, monkeypatch, most_waiting):
    monkeypatch.setattr(search, "MOST_WAITING_PAIRS", most_waiting)
    for seed in range(30):
        assert_exact(covering_plan(seed, relays=7, viewers=10))


@pytest.mark.parametrize("kind", ["grid", "random", "waxman", "scale-free"])
def test_search_and_recursion_agree(kind, monkeypatch):
    plans = [generate_plan(kind, 60, 8, seed) for seed in range(6)]
    exact = [solve_plan(plan, Settings()).cost for plan in plans]
    monkeypatch.setattr(search, "MOST_SUBSET_WORK", -1)
    assert [solve_plan(plan, Settings()).cost for plan in plans] == pytest.approx(exact, rel=1e-6)


def test_a_prohibitive_link_does_not_blur_the_bound(no_recursion):
    for seed in range(60):
        plan = random_plan(seed, nodes=8)
        assert_exact(edits.update_links(plan, list(plan.network.links)[-1:], a=1e17, b=1e17))


def test_the_bound_stays_true_when_not_every_destination_fits(no_recursion, monkeypatch):
    monkeypatch.setattr(search, "MOST_PAIRS", 40)
    for seed in range(80):
        plan = random_plan(seed, nodes=9)
        result = solve_plan(plan, Settings())
        assert result.lower_bound <= brute_force(plan) * (1 + 1e-9) <= result.cost * (1 + 2e-9)


def test_loading_prepares_every_kernel_that_a_solve_calls():
    solve_plan(generate_plan("grid", 100, 30), Settings())
    modules = [m for name, m in sys.modules.items() if name.startswith("arborcast.solver.kernels.")]
    entries = [
        f for m in modules for f in vars(m).values() if getattr(f, "targetoptions", {}).get("nogil")
    ]
    assert entries
    assert {f.__name__: len(f.signatures) for f in entries if len(f.signatures) != 1} == {}
