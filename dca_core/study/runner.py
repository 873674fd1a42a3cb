"""Run a study's families in turn, or on a cluster, keeping each result as it arrives."""

from collections.abc import Callable, Iterator
from contextlib import closing
from os import PathLike
from pathlib import Path

from dca_core.analysis.study import Study
from dca_core.analysis.study.family import FailedFamily, FamilyResult
from dca_core.analysis.study.plan import StudyPlan
from dca_core.errors import InputError
from dca_core.io.alignments.selection import check_options
from dca_core.study.checkpoints import load_checkpoint, save_checkpoint
from dca_core.study.cluster import run_on_cluster
from dca_core.study.manifest import Family, Manifest
from dca_core.study.task import Result, Task
from dca_core.types.progress import OnProgress, Progress, ignore_progress

OnResult = Callable[[Result, bool], None]
"""Gets each family's result, and whether it came from a checkpoint."""


def run_study(
    manifest: Manifest,
    plan: StudyPlan | None = None,
    *,
    checkpoints: str | PathLike[str] | None = None,
    scheduler: str | None = None,
    threads: int | None = None,
    max_bytes: int | None = None,
    progress: OnProgress = ignore_progress,
    finished: OnResult | None = None,
) -> Study:
    """Fit and judge every family. One that fails is recorded, and the rest go on.

    With a folder of `checkpoints`, a family is not fitted again unless its files or the plan
    changed. With the address of a Dask `scheduler`, its workers do the fitting. A family
    whose fit would need more than `max_bytes` of memory fails.
    """
    folder = None if checkpoints is None else Path(checkpoints)
    ledger = _Ledger(manifest, plan or StudyPlan(), folder, progress, finished)
    check_options(ledger.plan.options)
    tasks = ledger.tasks(max_bytes)
    if scheduler is None:
        for task in tasks:
            ledger.keep(task, task.run(threads, ledger.watch(task.family)))
    else:
        with closing(run_on_cluster(scheduler, tasks, threads, ledger.report)) as done:
            for task, result in done:
                ledger.keep(task, result)
    results = tuple(ledger.results[family.name] for family in manifest.families)
    study = Study(name=manifest.name, plan=ledger.plan, results=results)
    if not study.families:
        first = study.failures[0]
        raise InputError(f"No family of {study.name} gave a result. {first.name}: {first.error}")
    return study


class _Ledger:
    """What is done and what is left."""

    def __init__(
        self,
        manifest: Manifest,
        plan: StudyPlan,
        folder: Path | None,
        progress: OnProgress,
        finished: OnResult | None,
    ) -> None:
        self.manifest, self.plan, self.folder = manifest, plan, folder
        self.progress, self.finished = progress, finished
        self.results: dict[str, Result] = {}

    def tasks(self, max_bytes: int | None) -> Iterator[Task]:
        """The families that need fitting. Files are read only when their turn comes."""
        for family in self.manifest.families:
            self.report(family.name)
            try:
                files = self.manifest.files(family, self._watch_download(family))
            except InputError as error:
                self._record(FailedFamily(family.name, str(error)))
                continue
            task = Task(family, *files, self.plan, max_bytes)
            if self.folder and (earlier := load_checkpoint(self.folder, task)):
                self._record(earlier, resumed=True)
            else:
                yield task

    def keep(self, task: Task, result: Result) -> None:
        # A failure is not kept: its cause may be gone the next time.
        if self.folder and isinstance(result, FamilyResult):
            save_checkpoint(self.folder, task, result)
        self._record(result)

    def report(self, detail: str, fraction: float = 0) -> None:
        done, total = len(self.results), len(self.manifest.families)
        text = f"{done} of {total} done · {detail}"
        self.progress(Progress("study", (done + fraction) / total, text))

    def watch(self, family: Family) -> OnProgress:
        return lambda step: self.report(f"{family.name}: {step.detail}", step.fraction or 0)

    def _watch_download(self, family: Family) -> OnProgress:
        return lambda step: self.report(f"{family.name}: downloading {step.detail}")

    def _record(self, result: Result, *, resumed: bool = False) -> None:
        self.results[result.name] = result
        if self.finished:
            self.finished(result, resumed)
