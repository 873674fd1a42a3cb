"""`dcax mutate`: the effects of a table of mutants."""

from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from typing import TYPE_CHECKING

import numpy as np
import pandas as pd

from dca_core.analysis.mutations import agreement, check_mutants, mutant_effects
from dca_core.analysis.run import Run
from dca_core.cli import terminal
from dca_core.cli.exports import Output, Writer
from dca_core.cli.options import Placing, Reading
from dca_core.cli.steps import fit, load_inputs
from dca_core.io.mutants import measurements, read_mutants, with_effects
from dca_core.io.runfile import SUFFIX, run_bytes
from dca_core.io.tables import csv_text
from dca_core.types.arrays import Floats
from dca_core.types.settings import Settings

if TYPE_CHECKING:
    from dca_core.reports.page import Section


@dataclass(frozen=True)
class Finished:
    run: Run
    mutants: pd.DataFrame
    effects: Floats
    sources: dict[str, str]

    @cached_property
    def sections(self) -> "list[Section]":
        from dca_core.reports.mutation_report import mutation_sections

        return mutation_sections(self.run, self.mutants, self.effects)

    @property
    def headline(self) -> str:
        known = int(np.isfinite(self.effects).sum())
        sentences = [f"Mutants within the model: {known:,} of {len(self.effects):,}."]
        for name, measured in measurements(self.mutants).items():
            if np.isfinite(rho := agreement(self.effects, measured).spearman):
                sentences.append(f"Spearman's correlation with {name}: {rho:.3f}.")
        return " ".join(sentences)

    def table(self) -> bytes:
        return csv_text(with_effects(self.mutants, self.effects)).encode()

    def report(self) -> bytes:
        from dca_core.reports.mutation_report import render_mutations

        return render_mutations(self.run, self.headline, self.sections, self.sources).encode()


ALWAYS = (Output("mutants.csv", Finished.table),)
OPTIONAL: dict[str, Output[Finished]] = {
    "report": Output("mutants.html", Finished.report),
    "run": Output(f"run{SUFFIX}", lambda done: run_bytes(done.run)),
}


def mutate_command(
    source: str,
    reading: Reading,
    table: str,
    settings: Settings,
    out: Path,
    exports: list[str] | None,
    threads: int | None,
) -> None:
    sources = {"alignment": source, "mutants": table}
    writer = Writer(out, ALWAYS, OPTIONAL, exports, sources.values())
    mutants = read_mutants(table)
    names = mutants["mutant"].tolist()
    inputs = load_inputs(source, reading, Placing())
    check_mutants(inputs.alignment, names)
    run = fit(inputs, settings, threads)
    finished = Finished(run, mutants, mutant_effects(run, names), sources)
    writer.write(finished)
    for warning in run.warnings:
        terminal.warn(warning)
    terminal.say(finished.headline)
