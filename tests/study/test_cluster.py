"""A real Dask scheduler and worker processes, all on loopback."""

import contextlib
import json
import os
import socket
import subprocess
import sys
import time
from dataclasses import replace

import pandas as pd
import pytest
from distributed import Client

from dca_core.analysis.study.plan import StudyPlan
from dca_core.errors import InputError
from dca_core.study import cluster
from dca_core.study.manifest import read_manifest
from dca_core.study.runner import run_study
from tests.cli.command import dcax, refusal
from tests.study.families import write_manifest

LOOPBACK = ["--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0"]
PATIENCE = 120


@contextlib.contextmanager
def dask(folder, *arguments):
    words = [sys.executable, "-m", "dask", *arguments, *LOOPBACK]
    quiet = {"stdout": subprocess.DEVNULL, "stderr": subprocess.DEVNULL}
    environment = os.environ | {"DASK_TEMPORARY_DIRECTORY": str(folder)}
    with subprocess.Popen(words, cwd=folder, env=environment, **quiet) as process:
        try:
            yield process
        finally:
            process.kill()


@pytest.fixture
def scheduler(tmp_path_factory):
    """Its process and its address."""
    note = tmp_path_factory.mktemp("scheduler") / "address.json"
    with dask(note.parent, "scheduler", "--port", "0", "--scheduler-file", note.name) as process:
        for _ in range(10 * PATIENCE):
            with contextlib.suppress(OSError, ValueError):
                address = json.loads(note.read_text())["address"]
                break
            time.sleep(0.1)
        yield process, address


def test_a_cluster_gives_the_local_table_even_when_a_worker_is_killed(
    scheduler, tmp_path, tmp_path_factory
):
    address = scheduler[1]
    path = write_manifest(tmp_path, 4, "broken,families.csv,3QL0.pdb.gz\n")
    dcax("study", path, "--out", tmp_path / "local")
    with contextlib.ExitStack() as stack:
        flags = ["worker", address, "--nthreads", "1", "--no-nanny", "--name"]
        workers = {
            name: stack.enter_context(dask(tmp_path_factory.mktemp(name), *flags, name))
            for name in ("one", "two")
        }
        watcher = stack.enter_context(Client(address, set_as_default=False))
        watcher.wait_for_workers(2, timeout=PATIENCE)
        dcax("study", path, "--out", tmp_path / "cluster", "--scheduler", address)
        for name in ("study.csv", "report.html"):
            assert (tmp_path / "cluster" / name).read_bytes() == (
                tmp_path / "local" / name
            ).read_bytes()

        # From here on the files are only in this process: no worker can have read them from disk.
        files = {file.name: file.read_bytes() for file in tmp_path.glob("*.*")}
        manifest = replace(read_manifest(path), folder=None, uploads=files)
        for name in files:
            (tmp_path / name).unlink()
        killed = []

        def kill_a_busy_worker(result, _):
            names = watcher.scheduler_info()["workers"]
            busy = [names[at]["name"] for at, tasks in watcher.processing().items() if tasks]
            if busy and not killed:
                workers[busy[0]].kill()
                killed.append(busy[0])

        study = run_study(manifest, scheduler=address, finished=kill_a_busy_worker)
        assert killed
        assert len(watcher.nthreads()) == 1
    local = pd.read_csv(tmp_path / "local" / "study.csv", dtype=study.table().dtypes.to_dict())
    pd.testing.assert_frame_equal(study.table(), local)
    assert [failed.name for failed in study.failures] == ["broken"]


def test_it_waits_for_workers_and_says_when_the_scheduler_is_gone(scheduler, tmp_path):
    process, address = scheduler

    def kill_the_scheduler(step):
        if "waiting for the first worker" in step.detail:
            process.kill()

    manifest = read_manifest(write_manifest(tmp_path, 1))
    with pytest.raises(InputError, match="is gone"):
        run_study(manifest, StudyPlan(), scheduler=address, progress=kill_the_scheduler)


def test_an_address_without_a_scheduler_is_refused(tmp_path, monkeypatch):
    monkeypatch.setattr(cluster, "_CONNECT_SECONDS", 0.3)
    with socket.socket() as reserved:
        reserved.bind(("127.0.0.1", 0))
        address = f"tcp://127.0.0.1:{reserved.getsockname()[1]}"
        flags = ["--out", tmp_path / "out", "--scheduler", address]
        assert "No Dask scheduler answers" in refusal("study", write_manifest(tmp_path, 1), *flags)
    assert not (tmp_path / "out").exists()
