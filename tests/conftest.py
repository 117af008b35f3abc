import os

import pytest

from tests.plans import SHARED

os.environ.setdefault("QT_QPA_PLATFORM", "offscreen")


@pytest.fixture
def shared():
    if not SHARED.is_dir():
        pytest.skip("the shared cases and data are not beside this checkout")
    return SHARED
