import pytest

from tests.study.families import write_family


@pytest.fixture
def small(tmp_path, monkeypatch):
    """The names of a small alignment and its structure, in the working folder."""
    monkeypatch.chdir(tmp_path)
    return write_family(tmp_path, "small")
