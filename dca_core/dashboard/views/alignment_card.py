"""The alignment on the page Start: how to give one, what was read, and how to read it otherwise."""

from typing import Any, get_args

import streamlit as st

from dca_core.analysis.pipeline import depth_warnings
from dca_core.dashboard.state import loading
from dca_core.dashboard.state.family import Family, Source
from dca_core.dashboard.state.fitting import current_plan
from dca_core.dashboard.state.workspace import Workspace
from dca_core.dashboard.widgets.file_input import act, identifier_form, upload
from dca_core.dashboard.widgets.text import fact_list, literal
from dca_core.errors import InputError
from dca_core.reports.facts import alignment_facts
from dca_core.types.alignment import Columns, ReadOptions

_ALPHABETS = {"detect": None, "protein": "protein", "nucleotide": "rna"}


def alignment_card(workspace: Workspace) -> None:
    family = workspace.family
    st.markdown("**Alignment** :gray[· FASTA, A3M, Stockholm, Clustal and more, packed or not]")
    upload(workspace, "Alignment file", loading.load_alignment, key="upload-alignment")
    with st.container(horizontal=True, gap="xsmall"):
        _paste_form(workspace)
        identifier_form(
            workspace, "Pfam or Rfam accession", loading.download_alignment, example="PF00014"
        )
        if workspace.unread:
            _options_form(workspace, *workspace.unread, ReadOptions())
        elif family and family.source:
            _options_form(
                workspace, family.source, family.alignment.name, family.alignment.report.options
            )
    if family:
        with st.container(key="alignment-report"):
            _report(family, current_plan(workspace).plm.x)


def _paste_form(workspace: Workspace) -> None:
    def submit() -> None:
        act(workspace, loading.load_alignment, st.session_state["pasted"].encode(), "pasted text")

    with st.popover("Paste"), st.form("paste", border=False, width=480):
        st.text_area("Aligned sequences, in any of the formats", key="pasted", height=180)
        st.form_submit_button("Read", on_click=submit)


def _report(family: Family, x: float) -> None:
    alignment = family.alignment
    if family.b_eff and x not in family.b_eff:
        x = next(reversed(family.b_eff))
    b_eff = family.b_eff.get(x)
    st.markdown(f"**{literal(alignment.name)}**")
    with st.container(horizontal=True):
        st.metric("Columns $N$", f"{alignment.n_columns:,}")
        st.metric("Sequences $B$", f"{alignment.n_sequences:,}")
        st.metric(r"Effective $B_\text{eff}$", f"{b_eff:,.0f}" if b_eff else "…")
    # The first fact repeats the name, and the depth is known only once the weights are.
    facts = [("Format", f"{alignment.report.format}, {alignment.alphabet.name}")]
    facts += alignment_facts(alignment, b_eff or 0, x)[1 : None if b_eff else -1]
    fact_list(facts)
    for warning in alignment.report.warnings + (depth_warnings(alignment, b_eff) if b_eff else ()):
        st.warning(literal(warning), icon=":material/warning:")


def _options_form(workspace: Workspace, source: Source, name: str, options: ReadOptions) -> None:
    # A new form for each file, so that no option is carried over to it unseen.
    with st.popover("Reading options"), st.form(f"options-{id(source)}", border=False, width=440):
        values = _option_widgets(options, key=f"option-{id(source)}-{hash(options)}")
        if st.form_submit_button(f"Read {literal(name)} again", type="primary"):
            act(workspace, _read_again, source, name, values)


def _option_widgets(options: ReadOptions, key: str) -> dict[str, Any]:
    first, last = options.column_range or (None, None)
    left, right = st.columns(2)

    def whole(column: Any, label: str, value: int | None, empty: str) -> int | None:
        return column.number_input(label, 1, value=value, placeholder=empty, key=f"{key}-{label}")

    def percent(column: Any, label: str, share: float) -> float:
        return column.number_input(label, 0, 100, round(100 * share), 5, key=f"{key}-{label}") / 100

    return {
        "reference": left.text_input(
            "Reference: name or row",
            str(options.reference or ""),
            placeholder="the first",
            key=f"{key}-reference",
        ),
        "columns": right.selectbox(
            "Columns",
            get_args(Columns),
            get_args(Columns).index(options.columns),
            key=f"{key}-columns",
            help="**all** keeps every column but inserts. **reference** keeps those where the "
            "reference has a residue. **auto** is all, unless many are nearly empty.",
        ),
        "first": whole(left, "First column", first, "1"),
        "last": whole(right, "Last column", last, "the last"),
        "max_row_gaps": percent(left, "Most gaps in a row (%)", options.max_row_gaps),
        "max_column_gaps": percent(right, "Most gaps in a column (%)", options.max_column_gaps),
        "alphabet": _ALPHABETS[
            left.selectbox(
                "Alphabet",
                list(_ALPHABETS),
                list(_ALPHABETS.values()).index(options.alphabet),
                key=f"{key}-alphabet",
            )
        ],
        "split": whole(right, "Split into two chains after", options.split, "no split"),
    }


def _read_again(workspace: Workspace, source: Source, name: str, values: dict[str, Any]) -> None:
    first, last, reference = (values.pop(field) for field in ("first", "last", "reference"))
    if first and not last:
        raise InputError("A column range needs its last column too.")
    options = ReadOptions(
        reference=reference.strip() or None,
        column_range=(first or 1, last) if last else None,
        **values,
    )
    loading.load_alignment(workspace, source, name, options)
