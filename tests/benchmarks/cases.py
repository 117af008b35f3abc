"""The reference cases, and printing for benchmarks."""

import csv
import math
import sys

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
