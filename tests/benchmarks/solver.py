"""The medium cases at 10 s and the large ones at 30 s, scored by the independent checker."""

from tests.benchmarks.cases import score


def run():
    score("checks/cases/medium", 10)
    score("checks/cases/large", 30)
