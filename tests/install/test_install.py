"""Installed outside the checkout, the command and the dashboard have all their files.

The new environment borrows this one's dependencies, so nothing is downloaded.
"""

import os
import shutil
import subprocess
import sys
import sysconfig
import venv
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

import dca_core
from tests.browser import driver
from tests.needs import ROOT, missing, program
from tests.study.families import write_manifest

pytestmark = pytest.mark.install

CLEAN = {
    name: value for name, value in os.environ.items() if not name.startswith(("PYTHON", "GIT_"))
}


def call(folder, *words):
    ended = subprocess.run(words, cwd=folder, env=CLEAN, capture_output=True, text=True)
    assert ended.returncode == 0, ended.stdout + ended.stderr
    return ended.stdout


@pytest.fixture(scope="module")
def repository(tmp_path_factory):
    """The working tree, committed to a repository of its own."""
    git, copy = program("git"), tmp_path_factory.mktemp("repository")
    if not (ROOT / ".git").exists():
        missing("a git checkout")
    for name in call(ROOT, git, "ls-files", "-zco", "--exclude-standard").split("\0"):
        if (ROOT / name).is_file():
            (copy / name).parent.mkdir(parents=True, exist_ok=True)
            shutil.copy(ROOT / name, copy / name)
    author = ["-c", "user.name=test", "-c", "user.email=test@localhost", "-c", "commit.gpgsign=0"]
    for words in (["init"], ["add", "."], [*author, "commit", "--no-verify", "-m", "Test"]):
        call(copy, git, *words)
    return copy


@pytest.fixture(scope="module", params=["wheel", "git"])
def dcax(request, repository, tmp_path_factory):
    """The command of a new environment."""
    folder = tmp_path_factory.mktemp(request.param)
    source = f"git+{repository.as_uri()}"
    if request.param == "wheel":
        call(repository, sys.executable, "-m", "build", "--no-isolation", "--outdir", folder)
        [source] = folder.glob("*.whl")
    venv.create(folder / "env")
    paths = sysconfig.get_paths("venv", {"base": folder / "env", "platbase": folder / "env"})
    # A folder named in a .pth file does not have its own .pth files read, so the editable
    # install of the checkout stays out of sight.
    Path(paths["purelib"], "dependencies.pth").write_text(sysconfig.get_path("purelib"))
    python = shutil.which("python", path=paths["scripts"])
    offline = ["--no-index", "--no-deps", "--no-build-isolation", "--ignore-installed"]
    call(folder, python, "-m", "pip", "install", *offline, source)
    imported = call(folder, python, "-c", "import dca_core; print(dca_core.__file__)")
    assert Path(imported.strip()).is_relative_to(folder)
    return shutil.which("dcax", path=paths["scripts"])


def test_run_works(dcax, tmp_path):
    write_manifest(tmp_path, 1)
    inputs = ["f0.fasta", "--structure", "3QL0.pdb.gz"]
    call(tmp_path, dcax, "run", *inputs, "--out", "out", "--export", "report")
    expected = dca_core.run(tmp_path / "f0.fasta", tmp_path / "3QL0.pdb.gz").pairs()
    found = pd.read_csv(tmp_path / "out" / "pairs.csv").dropna(subset="rank")
    for column in ("i", "j", "score", "distance"):
        np.testing.assert_allclose(found[column], expected[column], rtol=1e-6)
    assert "Contact map" in (tmp_path / "out" / "report.html").read_text(encoding="utf-8")


def test_every_file_of_the_package_is_installed(dcax, repository):
    [package] = Path(dcax).parents[1].rglob("site-packages/dca_core")
    source = repository / "dca_core"
    files = [path.relative_to(source) for path in source.rglob("*") if path.is_file()]
    assert [name for name in files if not (package / name).is_file()] == []


@pytest.mark.browser
def test_app_works(dcax, tmp_path):
    port = driver.free_port()
    url = f"http://127.0.0.1:{port}"
    words = [dcax, "app", "--port", str(port), "--no-browser"]
    with subprocess.Popen(words, cwd=tmp_path, env=CLEAN, stdout=subprocess.DEVNULL) as server:
        try:
            driver._wait_for(server, url)
            with driver.chromium() as browser, driver.visitor(browser, url) as app:
                assert "Run the study" in app.open("study").text()
                app.go("Start").button("Run the example").click()
                app.plot("contact-map").wait_for()
                assert app.outside == app.errors == []
        finally:
            server.kill()
