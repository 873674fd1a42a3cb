"""Fits and sweeps as background jobs."""

from collections.abc import Iterable
from dataclasses import replace

from dca_core.analysis.run import Run
from dca_core.analysis.sweep import SYMBOLS, Sweep
from dca_core.dashboard.state.family import Family
from dca_core.dashboard.state.fit_plan import FitPlan
from dca_core.dashboard.state.workspace import Workspace
from dca_core.types.progress import OnProgress
from dca_core.types.settings import Settings


def current_plan(workspace: Workspace) -> FitPlan:
    return workspace.controls.setdefault("plan", FitPlan.from_preset("paper"))


def finished_run(family: Family, settings: Settings) -> Run | None:
    """The kept run with this model, whatever its score."""
    run = family.runs.get(settings.label)
    same = run and run.model and run.settings.fit_key() == settings.fit_key()
    return run if same else None


def start_fits(workspace: Workspace, family: Family, plan: Iterable[Settings]) -> None:
    """Queue the fits that are not yet kept, and show the runs if all of them are."""
    kept = {settings: finished_run(family, settings) for settings in plan}
    for settings, run in kept.items():
        if run is None:
            _start_fit(workspace, family, settings)
        else:
            rescored = run if run.settings == settings else replace(run, settings=settings)
            family.add(rescored, show=all(kept.values()))


def _start_fit(workspace: Workspace, family: Family, settings: Settings) -> None:
    def interim(run: Run) -> None:
        run.scores()
        family.set_live(run)
        workspace.live_version += 1

    def work(progress: OnProgress) -> None:
        # A second press of the button queues the same fit again.
        if finished_run(family, settings):
            return
        n, q = family.alignment.n_columns, family.alignment.q
        workspace.host.make_room(workspace, 4 * n * n * q * q)
        run = None
        try:
            run = family.pipeline.fit(settings, progress=progress, interim=interim)
        finally:
            family.end_live(run)

    workspace.submit(settings.label, work, nbytes=family.pipeline.estimate(settings).bytes)


def start_weighting(workspace: Workspace, family: Family, x: float) -> None:
    def work(progress: OnProgress) -> None:
        b_eff = float(family.pipeline.weights(x, progress=progress).sum())
        family.b_eff = family.b_eff | {x: b_eff}

    if x not in family.b_eff:
        workspace.submit("Counting effective sequences", work)


def start_sweep(workspace: Workspace, family: Family, sweep: Sweep) -> None:
    def work(progress: OnProgress) -> None:
        workspace.host.make_room(workspace, 8 * len(sweep.values) * family.alignment.n_columns**2)
        for so_far in sweep.run(family.pipeline, progress):
            family.sweep = so_far
            workspace.touch()

    title = f"Sweep of {SYMBOLS[sweep.parameter]}"
    workspace.submit(title, work, nbytes=family.pipeline.estimate(sweep.base).bytes)
