"""What some tests need from outside the checkout. Without it they skip loudly, and fail in CI."""

import os
import shutil
from pathlib import Path

import pytest

ROOT = Path(__file__).resolve().parents[1]
DATA = Path(os.environ.get("DCAX_TEST_DATA", ROOT.parent / "shared" / "data"))


def missing(what):
    if os.environ.get("CI"):
        pytest.fail(f"CI must not skip this test, but it lacks {what}")
    pytest.skip(f"NOT TESTED: needs {what}")


def shared_data():
    if not DATA.is_dir():
        missing("the public test data (../shared/data, or DCAX_TEST_DATA)")
    return DATA


def program(*names):
    """The path of the first of these programs that is on PATH."""
    found = next(filter(None, map(shutil.which, names)), None)
    return found or missing(f"{names[0]} on PATH")
