import json

import pytest
from click.testing import CliRunner

from arborcast.cli import commands


@pytest.fixture
def run():
    def invoke(*arguments):
        return CliRunner().invoke(commands, list(map(str, arguments)), catch_exceptions=False)

    return invoke


@pytest.fixture
def answer(run):
    def as_json(*arguments):
        outcome = run(*arguments, "--json")
        assert outcome.exit_code == 0, outcome.stderr
        return json.loads(outcome.stdout)

    return as_json
