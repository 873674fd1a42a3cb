"""`dcax run`: one fit, and the files made from it. Only figures load Plotly."""

import time
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from typing import TYPE_CHECKING

from dca_core.analysis.ranking import Ranking
from dca_core.analysis.run import Run
from dca_core.cli import terminal
from dca_core.cli.exports import Output, Writer
from dca_core.cli.options import Placing, Reading
from dca_core.cli.steps import Inputs, fit, load_inputs, locate_structure
from dca_core.io.exports import EXPORTS, Export
from dca_core.io.imports import import_scores
from dca_core.io.runfile import SUFFIX, run_bytes
from dca_core.io.structures import read_structure
from dca_core.io.tables import csv_text
from dca_core.reports.pairs import all_pairs
from dca_core.reports.summary import headline, json_text, run_summary
from dca_core.structure.mapping import map_structure
from dca_core.types.mapping import Mapping
from dca_core.types.settings import ContactRule, Settings

if TYPE_CHECKING:
    from dca_core.reports.page import Section


@dataclass(frozen=True, kw_only=True)
class RunRequest:
    alignment: str
    reading: Reading
    placing: Placing
    settings: Settings
    rule: ContactRule
    top: int | None
    import_scores: str | None
    second_structure: str | None


@dataclass(frozen=True)
class Finished:
    request: RunRequest
    run: Run
    ranking: Ranking
    others: list[Mapping]

    @cached_property
    def sections(self) -> "list[Section]":
        from dca_core.reports.run_report import run_sections

        return run_sections(self.run, self.ranking, self.request.top, self.others)

    def pairs(self) -> bytes:
        return csv_text(all_pairs(self.ranking)).encode()

    def summary(self) -> bytes:
        return f"{json_text(run_summary(self.run, self.ranking))}\n".encode()

    def causes(self) -> bytes:
        from dca_core.analysis.diagnosis import diagnose

        diagnosis = diagnose(self.run, self.ranking, top=self.request.top, others=self.others)
        return csv_text(diagnosis.table()).encode()

    def report(self) -> bytes:
        from dca_core.reports.run_report import render_run

        request = self.request
        given = {
            "alignment": request.alignment,
            "structure": request.placing.structure,
            "import_scores": request.import_scores,
            "second_structure": request.second_structure,
            "top": request.top,
        }
        return render_run(self.run, self.ranking, self.sections, given).encode()


def _exchange(export: Export) -> Output[Finished]:
    return Output(
        export.filename, lambda done: export.write(done.run, done.ranking[: done.request.top])
    )


ALWAYS = (Output("pairs.csv", Finished.pairs), Output("summary.json", Finished.summary))
OPTIONAL: dict[str, Output[Finished]] = {
    "report": Output("report.html", Finished.report),
    "run": Output(f"run{SUFFIX}", lambda done: run_bytes(done.run)),
    "causes": Output("causes.csv", Finished.causes),
    **{name: _exchange(export) for name, export in EXPORTS.items()},
    "csv": ALWAYS[0],
}


def run_command(
    request: RunRequest, out: Path, exports: list[str] | None, threads: int | None
) -> None:
    sources = [request.alignment, request.placing.structure, request.second_structure]
    writer = Writer(out, ALWAYS, OPTIONAL, exports, [*sources, request.import_scores])
    inputs = load_inputs(request.alignment, request.reading, request.placing)
    others = _other_mappings(inputs, request.second_structure)
    if request.import_scores is None:
        run = fit(inputs, request.settings, threads)
    else:
        run = _imported(inputs, request.import_scores)
    ranking = run.ranking(rule=request.rule)
    writer.write(Finished(request, run, ranking, others))
    for warning in run.warnings:
        terminal.warn(warning)
    terminal.say(headline(ranking, request.top))


def _other_mappings(inputs: Inputs, source: str | None) -> list[Mapping]:
    if source is None:
        return []
    with terminal.progress_bar() as progress:
        structure = read_structure(locate_structure(source, progress))
    return [map_structure(inputs.alignment, structure)]


def _imported(inputs: Inputs, source: str) -> Run:
    start = time.perf_counter()
    run = import_scores(source, inputs.alignment).with_mapping(inputs.mapping)
    run.seconds["read"] = inputs.seconds + time.perf_counter() - start
    return run
