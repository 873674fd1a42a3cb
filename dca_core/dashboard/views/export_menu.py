"""Saving a run, and writing it for other programs. A file is built only when it is asked for."""

from collections.abc import Callable
from pathlib import PurePath

import streamlit as st

from dca_core.dashboard.widgets.controls import kept
from dca_core.dashboard.widgets.view import View
from dca_core.io.exports import EXPORTS
from dca_core.io.runfile import run_bytes
from dca_core.reports.run_report import run_report

_DRAW_THE_TOP = ("pymol", "chimerax")


def export_menu(view: View) -> None:
    run, ranking = view.run, view.ranking
    stem = PurePath(run.alignment.name).name.split(".")[0] or "run"
    with st.popover("Save", disabled=view.live):
        _download("Save the run", f"{stem}.dcax", lambda: run_bytes(run), primary=True)
        st.caption("One file with the alignment, structure and model. Reopen it on the page Start.")
        _download(
            "Report as HTML", f"{stem}-report.html", lambda: run_report(run, ranking, top=view.top)
        )
        name = kept(
            st.selectbox,
            "For other programs",
            key="export-format",
            options=[
                name for name, export in EXPORTS.items() if run.model or not export.needs_model
            ],
            value=next(iter(EXPORTS)),
            format_func=lambda name: EXPORTS[name].title,
        )
        export = EXPORTS[name]
        pairs = ranking[: view.top] if name in _DRAW_THE_TOP else ranking
        _download("Export", export.filename, lambda: export.write(run, pairs))
        st.caption("Each figure has its own buttons for SVG and PNG.")


def _download(
    label: str, name: str, build: Callable[[], bytes | str], *, primary: bool = False
) -> None:
    st.download_button(
        label,
        build,
        file_name=name,
        on_click="ignore",
        type="primary" if primary else "secondary",
        icon=":material/download:",
        width="stretch",
    )
