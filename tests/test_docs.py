"""The manual's examples run, its links lead somewhere, and it names the whole public API."""

import re
import shlex
import shutil
import subprocess
import sys
from pathlib import Path

import plotly.graph_objects as go
import pytest

import dca_core as dca
from tests.needs import ROOT

PAGES = [ROOT / "README.md", *sorted(ROOT.glob("docs/*.md"))]


def examples(page):
    """Each Python block, and each `dcax` command of a shell block but the one that serves."""
    for language, block in re.findall(r"^```(python|sh)\n(.*?)^```", page.read_text(), re.M | re.S):
        if language == "python":
            yield language, block
            continue
        for line in block.replace("\\\n", " ").splitlines():
            if line.startswith("dcax ") and not line.startswith("dcax app"):
                yield language, line


@pytest.mark.parametrize(
    "page", [page for page in PAGES if any(examples(page))], ids=lambda page: page.name
)
def test_examples_run(page, tmp_path, monkeypatch):
    for example in dca.EXAMPLES.values():
        shutil.copy(example.alignment, tmp_path)
        shutil.copy(example.structure, tmp_path)
    (tmp_path / "dca_core").symlink_to(ROOT / "dca_core")
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(go.Figure, "show", go.Figure.to_json)
    namespace = {}
    for language, code in examples(page):
        if language == "python":
            exec(compile(code, page.name, "exec"), namespace)
        else:
            command = [
                Path(sys.executable).with_name("dcax"),
                *shlex.split(code, comments=True)[1:],
            ]
            done = subprocess.run(command, capture_output=True, text=True)
            assert done.returncode == 0, f"{code}\n{done.stderr}"


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_somewhere(page):
    prose = re.sub(r"```.*?```|`[^`\n]*`", "", page.read_text(), flags=re.S)
    for target, anchor in re.findall(r"\]\((?!https?:)([^)#]*)#?([^)]*)\)", prose):
        linked = page.parent / target if target else page
        assert linked.exists(), target
        if anchor:
            headings = re.findall(r"^#+ (.*)", linked.read_text(), re.M)
            assert anchor in [re.sub(r"[^\w -]", "", h).lower().replace(" ", "-") for h in headings]


def test_the_readme_lists_every_page():
    readme = PAGES[0].read_text()
    assert [page.name for page in PAGES[1:] if f"(docs/{page.name})" not in readme] == []


@pytest.mark.parametrize("name", dca.__all__)
def test_each_public_name_exists_and_is_documented(name):
    assert getattr(dca, name) is not None
    assert re.search(rf"`{name}\b", (ROOT / "docs" / "library.md").read_text())
