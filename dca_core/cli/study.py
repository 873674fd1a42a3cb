"""`dcax study`: many families, one table and one report."""

import logging
from pathlib import Path

from dca_core.analysis.study.family import FailedFamily
from dca_core.analysis.study.plan import StudyPlan
from dca_core.cli import terminal
from dca_core.cli.output import check_folder, write_files
from dca_core.errors import InputError
from dca_core.reports.study_report import STUDY_FILES, headline
from dca_core.study.manifest import SHIPPED, read_manifest, shipped_manifest
from dca_core.study.runner import run_study
from dca_core.study.task import Result

CHECKPOINTS = "checkpoints"


def study_command(
    source: str, plan: StudyPlan, out: Path, *, scheduler: str | None, threads: int | None
) -> None:
    check_folder(out, STUDY_FILES, [source])
    if (out / CHECKPOINTS).is_file():
        raise InputError(f"{out / CHECKPOINTS} is a file. Move it, or choose another --out.")
    shipped = source in SHIPPED and not Path(source).is_file()
    manifest = shipped_manifest(source) if shipped else read_manifest(source)
    # Dask logs a traceback for each connection that drops. The study says what became of it.
    logging.getLogger("distributed").setLevel(logging.CRITICAL + 1)
    try:
        with terminal.progress_bar() as progress:
            study = run_study(
                manifest,
                plan,
                checkpoints=out / CHECKPOINTS,
                scheduler=scheduler,
                threads=threads,
                progress=progress,
                finished=_announce,
            )
    except KeyboardInterrupt:
        terminal.say("Finished families are kept: the same command goes on from them.")
        raise
    write_files(out, {name: write(study) for name, write in STUDY_FILES.items()})
    terminal.say(headline(study))
    if study.failures:
        terminal.warn(f"Left out: {', '.join(failed.name for failed in study.failures)}.")
    terminal.say(f"Wrote {', '.join(STUDY_FILES)} in {out}")


def _announce(result: Result, resumed: bool) -> None:
    if isinstance(result, FailedFamily):
        terminal.warn(f"{result.name} failed. {result.error}")
        return
    size = f"N = {result.n_columns}, B_eff = {result.b_eff:,.0f}"
    terminal.say(f"{result.name}: {size}{' (done earlier)' if resumed else ''}")
    for warning in result.warnings:
        terminal.warn(f"{result.name}: {warning}")
