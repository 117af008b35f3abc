import pytest

from arborcast.model.result import Settings
from arborcast.studies.bench import open_bench


@pytest.fixture
def bench():
    with open_bench(Settings()) as opened:
        yield opened
