"""The structure on the page Start: how to give one, how it mapped, and how to map it otherwise."""

import streamlit as st

from dca_core.dashboard.state import loading
from dca_core.dashboard.state.family import Family
from dca_core.dashboard.state.workspace import Workspace
from dca_core.dashboard.widgets.file_input import act, identifier_form, upload
from dca_core.dashboard.widgets.text import fact_list, literal
from dca_core.errors import InputError
from dca_core.reports.facts import mapping_facts
from dca_core.structure.mapping import describe_mapping
from dca_core.types.alignment import Alignment
from dca_core.types.mapping import Mapping
from dca_core.types.structure import Structure

_BEST = "the best match"


def structure_card(workspace: Workspace) -> None:
    family, waiting = workspace.family, workspace.waiting_structure
    mapping = family.mapping if family else None
    st.markdown("**Structure** :gray[· optional, to judge the predictions: PDB or mmCIF]")
    upload(workspace, "Structure file", loading.load_structure, key="upload-structure")
    with st.container(horizontal=True, gap="xsmall"):
        identifier_form(
            workspace,
            "PDB code, or UniProt accession for AlphaFold DB",
            loading.download_structure,
            example="5PTI",
        )
        if family and (structure := waiting or (mapping and mapping.structure)):
            _mapping_form(workspace, family.alignment, structure)
        if family and mapping:
            _second_structure(workspace)
    if waiting:
        state = "is not mapped to this alignment" if family else "is read, and awaits its alignment"
        _removable(
            f"**{literal(waiting.name)}** {state}.", "waiting", workspace, "waiting_structure"
        )
    if family and mapping:
        with st.container(key="mapping-report"):
            _report(family, mapping)


def _removable(text: str, key: str, owner: object, attribute: str) -> None:
    with st.container(horizontal=True, vertical_alignment="center", wrap=False):
        st.markdown(text, width="stretch")
        st.button(
            "Remove",
            key=f"remove-{key}",
            type="tertiary",
            on_click=setattr,
            args=(owner, attribute, None),
        )


def _report(family: Family, mapping: Mapping) -> None:
    with st.container(horizontal=True, wrap=False):
        st.markdown(f"**{literal(mapping.structure.name)}**", width="stretch")
        st.button(
            "Remove",
            key="remove-structure",
            type="tertiary",
            on_click=family.set_mapping,
            args=(None,),
        )
    for part in mapping.parts:
        with st.container(horizontal=True):
            st.metric("Chain", literal(part.chain.name.strip() or "unnamed"))
            st.metric("Identity", f"{part.identity:.0%}")
            st.metric("Coverage", f"{part.coverage:.0%}")
    fact_list(mapping_facts(family.alignment, mapping))
    for warning in mapping.structure.warnings + mapping.warnings:
        st.warning(literal(warning), icon=":material/warning:")
    with st.expander("Column by column"):
        st.code(describe_mapping(family.alignment, mapping), language=None)
    if second := family.second_mapping:
        text = f"Also **{literal(second.structure.name)}**, on {second.mapped_columns} columns"
        _removable(text, "second", family, "second_mapping")


def _second_structure(workspace: Workspace) -> None:
    with st.popover("Second structure"):
        st.caption("Another conformation or a homologue. A false positive may be a contact there.")
        upload(workspace, "Second structure", loading.load_second_structure, key="upload-second")


def _mapping_form(workspace: Workspace, alignment: Alignment, structure: Structure) -> None:
    sizes = {chain.name: len(chain.sequence) for chain in structure.chains}
    several = len(alignment.chain_lengths) > 1
    with st.popover("Mapping"), st.form(f"mapping-{id(structure)}", border=False):
        chains = [
            st.selectbox(
                f"Chain for part {part + 1} of the alignment" if several else "Chain",
                list(sizes),
                index=None,
                placeholder=_BEST,
                format_func=lambda name: f"{name.strip() or 'unnamed'} ({sizes[name]} residues)",
            )
            for part in range(len(alignment.chain_lengths))
        ]
        row = st.text_input("Name of the row to align it with", placeholder=_BEST)
        if st.form_submit_button("Map again", type="primary"):
            act(workspace, _map_again, alignment, structure, chains, row.strip())


def _map_again(
    workspace: Workspace,
    alignment: Alignment,
    structure: Structure,
    chains: list[str | None],
    name: str,
) -> None:
    chosen = [chain for chain in chains if chain is not None]
    if 0 < len(chosen) < len(chains):
        raise InputError("Choose a chain for every part of the alignment, or for none.")
    if name and name not in alignment.names:
        raise InputError(f"No row is named {name!r}. The first is named {alignment.names[0]!r}.")
    row = alignment.names.index(name) if name else None
    loading.map_again(workspace, structure, chosen or None, row)
