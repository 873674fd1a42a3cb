"""The page Mutations: what the fitted model expects of each substitution."""

import math
from dataclasses import dataclass
from weakref import WeakKeyDictionary

import numpy as np
import pandas as pd
import streamlit as st

from dca_core.analysis.mutant_names import mutant_name
from dca_core.analysis.mutations import (
    agreement,
    check_mutants,
    independent_effects,
    mutant_effects,
    substitution_table,
)
from dca_core.analysis.run import Run
from dca_core.dashboard.session import current_workspace
from dca_core.dashboard.state.workspace import Workspace
from dca_core.dashboard.widgets.chart import chart
from dca_core.dashboard.widgets.controls import kept
from dca_core.dashboard.widgets.empty_state import stop_without_runs
from dca_core.dashboard.widgets.file_input import upload
from dca_core.dashboard.widgets.text import literal
from dca_core.dashboard.widgets.view import choose_run, toolbar
from dca_core.errors import InputError
from dca_core.figures.mutations import effect_scatter, substitution_map
from dca_core.io.mutants import measurements, read_mutants, with_effects
from dca_core.io.source import Source, naming
from dca_core.io.tables import csv_text
from dca_core.types.arrays import Floats

_SCAN = "mutants"
_CELL_BYTES = 64


@dataclass(eq=False)
class Scan:
    """The user's table of mutants, and its effects under each run that has been shown."""

    name: str
    table: pd.DataFrame

    def __post_init__(self) -> None:
        self.measured = measurements(self.table)
        self._effects: WeakKeyDictionary[Run, tuple[Floats, Floats]] = WeakKeyDictionary()

    @property
    def nbytes(self) -> int:
        return self.table.size * _CELL_BYTES

    def effects(self, run: Run) -> tuple[Floats, Floats]:
        """With the couplings, and without them."""
        if run not in self._effects:
            mutants = self.table["mutant"].tolist()
            with naming(self.name):
                self._effects[run] = mutant_effects(run, mutants), independent_effects(run, mutants)
        return self._effects[run]


def mutations() -> None:
    workspace = current_workspace()
    family = workspace.family
    runs = {label: run for label, run in family.runs.items() if run.model} if family else {}
    if not (family and runs):
        stop_without_runs()
    with toolbar():
        run = runs[choose_run(family, runs)]
        typed = kept(
            st.text_input,
            "Score a mutant",
            key="mutant",
            value="",
            placeholder=_example(run),
            max_chars=2000,
            help="In the reference's numbering. Join several changes with a colon.",
        )
        st.download_button(
            "All single mutants",
            data=lambda: csv_text(substitution_table(run)),
            file_name="substitutions.csv",
            mime="text/csv",
            icon=":material/download:",
            on_click="ignore",
        )
    with st.container(key="mutant-effect"):
        _typed_mutant(run, typed.strip())
    reference = run.alignment.names[run.alignment.reference]
    chart(
        substitution_map(run),
        key="substitutions",
        height=340 if run.alignment.q > 5 else 200,
        title=f"Single substitutions of {reference}",
        hint="Drag across the map to zoom in on a stretch of residues.",
        revision=str(id(family)),
    )
    _own_table(workspace, run)


def _example(run: Run) -> str:
    """A double mutant that this reference really has."""
    columns = np.flatnonzero(run.alignment.reference_numbers)
    letters = run.alignment.reference_sequence
    some = columns[len(columns) // 4 :: max(1, len(columns) // 2)][:2]
    return ":".join(mutant_name(run.alignment, c, "G" if letters[c] == "A" else "A") for c in some)


def _typed_mutant(run: Run, typed: str) -> None:
    if not typed:
        st.caption(
            "The effect is log P(mutant) − log P(reference) in the fitted model. "
            "Zero is as fit as the reference, and orange is less fit."
        )
        return
    try:
        effect = float(mutant_effects(run, [typed])[0])
    except InputError as error:
        st.error(literal(str(error)), icon=":material/error:")
        return
    if math.isnan(effect):
        st.warning(
            f"{literal(typed)} is outside the model, which scores substitutions in its columns."
        )
        return
    share = (substitution_table(run)["effect"] < effect).mean()
    st.markdown(
        f"{literal(typed)} has the effect **{effect:+.2f}**, "
        f"which is higher than that of {share:.0%} of all single mutants."
    )


def _own_table(workspace: Workspace, run: Run) -> None:
    left, right = st.columns([2, 3])
    with left:
        st.markdown("**Your mutants and measurements**")
        st.caption(
            f"A CSV or TSV table with a column `mutant`, such as {literal(_example(run))}. "
            "Any column of numbers can be plotted against the effects."
        )
        upload(workspace, "A table of mutants", _load, key="upload-mutants")
        scan = workspace.extras.get(_SCAN)
        name = _describe(scan, run) if scan else None
        if scan:
            forget = workspace.extras.pop
            st.button("Remove the table", type="tertiary", on_click=forget, args=(_SCAN, None))
    if scan and name:
        with right:
            mutants, effects = scan.table["mutant"].tolist(), scan.effects(run)[0]
            figure = effect_scatter(mutants, effects, scan.measured[name], name)
            title, revision = "Measurement against effect", f"{id(scan)} {name} {run.label}"
            chart(figure, key="measurements", height=380, title=title, revision=revision)


def _describe(scan: Scan, run: Run) -> str | None:
    """Say how the table scored, and give the name of the measurement to plot."""
    try:
        effects, independent = scan.effects(run)
    except InputError as error:
        st.warning(f"This table was loaded for another alignment. {literal(str(error))}")
        return None
    scored = int(np.isfinite(effects).sum())
    st.markdown(
        f"{literal(scan.name)}: {scored:,} of {len(effects):,} mutants are within the model."
    )
    st.download_button(
        "The table with effects",
        data=lambda: csv_text(with_effects(scan.table, effects)),
        file_name="mutants.csv",
        mime="text/csv",
        icon=":material/download:",
        on_click="ignore",
    )
    if not scan.measured:
        st.caption("It has no column of numbers to plot.")
        return None
    names = list(scan.measured)
    name = kept(st.selectbox, "Measurement", key="measurement", options=names, value=names[-1])
    full, baseline = (agreement(e, scan.measured[name]).spearman for e in (effects, independent))
    if not math.isnan(full + baseline):
        st.caption(f"Spearman's ρ is {full:.2f}. Conservation alone gives {baseline:.2f}.")
    return name


def _load(workspace: Workspace, content: Source, name: str) -> None:
    """A table that cannot be scored leaves the one before it in place."""
    table = read_mutants(content, name=name)
    if workspace.family:
        with naming(name):
            check_mutants(workspace.family.alignment, table["mutant"].tolist())
    scan = Scan(name, table)
    workspace.host.make_room(workspace, scan.nbytes)
    workspace.extras[_SCAN] = scan
