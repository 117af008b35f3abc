from dataclasses import replace

import pytest

from arborcast.formats.writing import save_plan
from arborcast.model import edits
from arborcast.model.plan import Scenario
from tests.plans import DATA, hub_plan


@pytest.fixture
def plan(tmp_path):
    hub = edits.with_group(hub_plan(), trees={"direct": frozenset({"S-A", "S-B"})})
    save_plan(tmp_path / "hub", replace(hub, scenarios={"quiet": Scenario({"A": 0.1, "B": 0.1})}))
    return tmp_path / "hub"


@pytest.fixture
def table(tmp_path):
    def write(*rows):
        (tmp_path / "tree.csv").write_text("\n".join(["from,to", *rows]))
        return tmp_path / "tree.csv"

    return write


def test_evaluate_prices_a_table_or_a_kept_tree(answer, plan, table):
    assert answer("evaluate", plan, "--tree", table("H,A", "s,h", "H,B"))["cost"] == pytest.approx(
        11.7
    )
    assert answer("evaluate", plan, "--tree", "direct", "--scenario", "quiet")[
        "cost"
    ] == pytest.approx(1.8)
    assert answer("evaluate", plan, "--tree", table("S,A"), "--complete")["cost"] == pytest.approx(
        16.2
    )
    assert (
        answer("evaluate", DATA / "awkward" / "parallel-links.json", "--tree", table("S,A"))["cost"]
        == 26
    )


@pytest.mark.parametrize(
    ("rows", "message"),
    [
        (["S,A"], "Not reached: B"),
        (["A,H"], "Line 2: there is no link from A to H"),
        (["S,A", "S,B", "S,H", "H,A"], "Closes a loop"),
    ],
)
def test_evaluate_refuses_what_is_no_tree(run, plan, table, rows, message):
    outcome = run("evaluate", plan, "--tree", table(*rows))
    assert (outcome.exit_code, message in outcome.stderr) == (2, True)


@pytest.mark.parametrize(
    "rule", [("--pin", "S-A"), ("--forbid", "S-H"), ("--outage", "H"), ("--outage", "S-H")]
)
def test_rules_and_outages_bind(answer, plan, rule):
    assert answer("solve", plan, *rule)["lower_bound"] == pytest.approx(16.2)


def test_each_study_answers(answer, run, plan):
    assert [f["cost"] for f in answer("study", "failures", plan)["failures"]] == pytest.approx(
        [16.2] * 3
    )
    assert answer("study", "sweep", plan, "--node", "A", "--scenario", "quiet")[
        "breakpoints"
    ] == pytest.approx([])
    assert answer("study", "sweep", plan, "--node", "A")["breakpoints"] == pytest.approx([1.8 / 7])
    assert answer("study", "churn", plan, "--steps", 2000)["mean_cost"] == pytest.approx(
        11.7, rel=0.03
    )
    assert answer("study", "ranking", plan)["destinations"][0]["slope"] == pytest.approx(2)
    assert len(answer("study", "scenarios", plan)["scenarios"]) == 4
    assert "No single change" in run("study", "suggest", plan).stdout
    assert run("study", "sweep", plan).exit_code == 2


def test_compare_gives_the_papers_figures_and_a_report_section(answer, run, tmp_path):
    def costs(*arguments):
        return {row["method"]: row["cost"] for row in answer("compare", *arguments)["methods"]}

    butterfly = costs(DATA / "delivery" / "butterfly.json", "--rate", 2)
    assert [butterfly[key] for key in ("unicast", "optimal", "coded")] == pytest.approx(
        [16, 14, 13]
    )
    report = tmp_path / "compare.html"
    relay = costs(
        DATA / "delivery" / "relay.json", "--addresses", 2, "--core", 12, "--report", report
    )
    assert [relay[key] for key in ("shortest-path", "overlay", "mom", "core-chosen")] == [
        10,
        7,
        6,
        6,
    ]
    assert "The core is 12." in report.read_text(encoding="utf-8")
    assert (
        "Use 1 or more" in run("compare", DATA / "delivery" / "relay.json", "--addresses", 0).stderr
    )
