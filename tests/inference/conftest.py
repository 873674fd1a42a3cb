import pytest

from dca_core.accelerate.workers import Workers


@pytest.fixture
def workers():
    with Workers(2) as pool:
        yield pool
