"""The reference cases, and printing for benchmarks."""

import csv
import math
import shlex
import subprocess
import sys

import networkx as nx

from arborcast.formats.reading import read
from tests.plans import SHARED


def cases(*folders):
    """Each case's path, plan and best known cost."""
    if not SHARED.is_dir():
        sys.exit("Skipped: the shared cases and data are not beside this checkout.")
    for folder in folders:
        for row in csv.DictReader((SHARED / folder / "expected.csv").read_text().splitlines()):
            path = SHARED / folder / row["file"]
            yield path, read(path).plan, float(row["upper"])


def geometric_mean(values):
    return math.exp(sum(map(math.log, values)) / len(values))


def show(*cells):
    print(
        "| " + " | ".join(f"{c:.4g}" if isinstance(c, float) else str(c) for c in cells) + " |",
        flush=True,
    )


def score(folder, seconds):
    """The independent checker, on the installed command."""
    command = shlex.join([sys.executable, "-m", "arborcast.cli"])
    checker = [sys.executable, SHARED / "checks" / "score.py", "--command", command]
    subprocess.run([*checker, "--seconds", str(seconds), SHARED / folder], check=False)


def as_networkx(plan, weight):
    """For the peers: a simple graph with the lightest of any parallel links, and its terminals."""
    graph = nx.Graph()
    for link in sorted(plan.network.links.values(), key=weight, reverse=True):
        graph.add_edge(link.start, link.end, weight=weight(link), id=link.id)
    return graph, [plan.group.source, *plan.destinations]
