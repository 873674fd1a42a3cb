"""The report of a table of mutants."""

from collections.abc import Sequence

import pandas as pd

from dca_core.analysis.run import Run
from dca_core.figures.mutations import effect_scatter, substitution_map
from dca_core.io.mutants import measurements
from dca_core.reports.page import Panel, Section, render_page
from dca_core.reports.repeat import Given, repeat_mutate
from dca_core.reports.run_report import method_section
from dca_core.types.arrays import Floats

MAX_MEASUREMENTS = 8


def mutation_sections(run: Run, mutants: pd.DataFrame, effects: Floats) -> list[Section]:
    caption = "The change in log probability from the reference. Higher, and bluer, is fitter."
    heat = Panel(
        "substitutions", "All single substitutions", caption, substitution_map(run), 440, True
    )
    columns = list(measurements(mutants).items())[:MAX_MEASUREMENTS]
    scatters = [
        Panel(
            f"measured_{number}",
            name,
            "This column of the table against the effect in the model.",
            effect_scatter(mutants["mutant"].tolist(), effects, measured, name),
        )
        for number, (name, measured) in enumerate(columns, 1)
    ]
    sections = [Section("Substitutions", panels=[heat])]
    return sections + [Section("Measurements", panels=scatters)] * bool(scatters)


def render_mutations(run: Run, headline: str, sections: Sequence[Section], given: Given) -> str:
    about = method_section(run, run.settings, repeat_mutate(run, given))
    title = f"{run.alignment.name}: mutation effects by {run.label}"
    return render_page(title, headline, [*sections, about], run.warnings)
