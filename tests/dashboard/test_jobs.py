import threading

import pytest

from dca_core.dashboard.state.host import Host
from dca_core.dashboard.state.workspace import Workspace
from dca_core.errors import InputError
from dca_core.types.progress import Progress

WAIT = 60


@pytest.fixture
def gate():
    event = threading.Event()
    yield event
    event.set()


def waiting_on(gate):
    def work(progress):
        while not gate.wait(0.01):
            progress(Progress("fit", None))

    return work


def workspaces(count, **options):
    host = Host(**options)
    return [Workspace(host) for _ in range(count)]


def test_two_jobs_run_at_once_and_one_for_each_owner(gate):
    a, b, c = workspaces(3)
    jobs = [owner.submit("job", waiting_on(gate)) for owner in (a, a, b, c)]
    assert [job.running for job in jobs] == [True, False, True, False]
    assert c.submit("read", waiting_on(gate), lane="load").running
    gate.set()
    assert all(job.done.wait(WAIT) for job in jobs)


def test_jobs_that_do_not_fit_in_memory_together_take_turns(gate):
    a, b, c = workspaces(3, memory=2000)
    jobs = [w.submit("job", waiting_on(gate), nbytes=n) for w, n in ((a, 600), (b, 600), (c, 1))]
    assert [job.running for job in jobs] == [True, False, False]


def test_cancel_ends_only_the_owners_jobs(gate):
    a, b = workspaces(2)
    running, queued, others = (w.submit("job", waiting_on(gate)) for w in (a, a, b))
    a.cancel("fit")
    assert running.done.wait(WAIT)
    assert queued.done.is_set()
    assert not queued.running
    assert b.jobs == [others]
    assert a.notices == ()


@pytest.mark.parametrize(
    ("error", "words"),
    [(InputError("Bad file."), "Bad file."), (MemoryError(), "memory"), (KeyError(), "a fault")],
)
def test_a_failure_becomes_a_notice_and_the_queue_goes_on(error, words):
    def fail(_):
        raise error

    (workspace,) = workspaces(1)
    workspace.submit("job", fail)
    assert workspace.submit("next", lambda _: None).done.wait(WAIT)
    (notice,) = workspace.notices
    assert words in notice


def test_a_shared_server_refuses_a_large_job_and_a_long_queue(gate):
    (workspace,) = workspaces(1, shared=True, memory=2**30)
    workspace.submit("The fit", waiting_on(gate), nbytes=2**30)
    assert "needs 1,024 MiB" in workspace.notices[0]
    for _ in range(20):
        workspace.submit("job", waiting_on(gate))
    assert len(workspace.jobs) == 8
