"""Fixtures for all tests."""

from pathlib import Path

import pytest

from tests.needs import shared_data


@pytest.fixture(scope="session")
def data() -> Path:
    """The folder of public families, formats and cases."""
    return shared_data()
