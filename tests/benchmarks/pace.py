"""PACE 2018, track 1, at 30 s, scored by the independent checker."""

from tests.benchmarks.cases import score


def run():
    score("data/pace2018", 30)
