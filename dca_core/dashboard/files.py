"""Where the dashboard's own files are, in a checkout and in an installed package."""

from functools import cache
from pathlib import Path

_HERE = Path(__file__).resolve().parent
SHELL = _HERE / "shell.py"
ASSETS = _HERE / "assets"
SITE = _HERE / "site" if (_HERE / "site").is_dir() else _HERE.parents[1]
"""The folder with app.py, pages/ and .streamlit/, which a wheel carries as site/."""


@cache
def asset(name: str) -> str:
    return (ASSETS / name).read_text(encoding="utf-8")


def page_file(name: str) -> Path:
    return SITE / "pages" / f"{name}.py"
