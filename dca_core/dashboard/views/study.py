"""The page Study: choose families and methods, run them in the background, read the figures."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import partial
from pathlib import Path

import streamlit as st

from dca_core.analysis.study import Study
from dca_core.analysis.study.plan import StudyPlan, Variant
from dca_core.dashboard.session import current_workspace
from dca_core.dashboard.state.workspace import Workspace
from dca_core.dashboard.widgets.chart import chart
from dca_core.dashboard.widgets.controls import kept
from dca_core.dashboard.widgets.text import fact_list, literal
from dca_core.errors import InputError
from dca_core.reports.page import Section, number_formats
from dca_core.reports.study_report import STUDY_FILES, headline, study_sections
from dca_core.study.manifest import Manifest, read_manifest, shipped_manifest
from dca_core.study.runner import run_study
from dca_core.study.task import Result
from dca_core.types.progress import OnProgress
from dca_core.types.settings import Settings

JOB = "Study"
UPLOAD, PATH = "My files", "A manifest on this computer"
SHIPPED = {
    "The three examples": "examples",
    "The paper's Table I (downloads)": "paper-table-1",
    "The paper's Table II (downloads)": "paper-table-2",
}
OTHERS = {
    "Preset accurate": "preset=accurate",
    "Probability": "preset=accurate,score=probability",
    "Asymmetric plmDCA": "method=plm-asym",
    "MI, without a model": "method=mf,score=mi",
}
_MANIFEST_SUFFIXES = (".csv", ".tsv")
_INTRODUCTION = """
#### Which method does best across families?

A study repeats the paper's comparison on many families at once. It fits **mfDCA** (scored by DI,
CDI and CN) and **plmDCA** to each, judges them on its structure, and draws the paper's figures
across families. **Run the study** works offline on the three examples.

For your own families, choose **My files** and upload the alignments and structures, together with
a manifest like this one, saved as CSV. Identifiers are downloaded, and `chain` may be left out.
"""
_EXAMPLE_MANIFEST = """name,alignment,structure,chain
my enzyme,enzyme.a3m,enzyme.pdb,A
Kunitz domain,PF00014,5PTI,"""


@dataclass(frozen=True)
class Shown:
    """A study as far as it has got, with its figures already made."""

    study: Study
    sections: list[Section]
    total: int

    @property
    def nbytes(self) -> int:
        return self.study.nbytes


class Uploads(dict[str, bytes]):
    @property
    def nbytes(self) -> int:
        return sum(map(len, self.values()))


def study_page() -> None:
    workspace = current_workspace()
    with st.sidebar:
        _form(workspace)
    shown: Shown | None = workspace.extras.get("study")
    if shown:
        _results(shown, running=_is_running(workspace))
    elif _is_running(workspace):
        st.info("The figures appear when the first family is done, and grow with each one.")
    else:
        st.markdown(_INTRODUCTION)
        st.code(_EXAMPLE_MANIFEST, language=None)


def _is_running(workspace: Workspace) -> bool:
    return any(job.title == JOB for job in workspace.jobs)


def _form(workspace: Workspace) -> None:
    # A shared server opens no path that a visitor types.
    sources = [*SHIPPED, UPLOAD] + [PATH] * (not workspace.shared)
    source = kept(st.selectbox, "Families", key="study-source", value=sources[0], options=sources)
    manifest = _manifest_input(workspace, source)
    others = kept(
        st.multiselect,
        "Also compare",
        key="study-others",
        value=[],
        options=list(OTHERS),
        placeholder="Only the paper's methods",
        help="mfDCA with DI, CDI and CN, and plmDCA, are always compared.",
    )
    x = kept(
        st.slider,
        "Reweighting threshold x",
        key="study-x",
        value=Settings.x,
        min_value=0.5,
        max_value=1.0,
        step=0.05,
        help="The paper has 0.9 for Table I and 0.8 for Table II. Preset accurate keeps its own.",
    )
    scan = kept(
        st.checkbox,
        "Scan the regularisation",
        key="study-scan",
        value=True,
        help="Fits each method at several strengths, which takes several times as long.",
    )
    if st.button("Run the study", type="primary", width="stretch", disabled=_is_running(workspace)):
        workspace.dismiss()
        variants = tuple(Variant.parse(OTHERS[name], x) for name in others)
        _start(workspace, manifest, StudyPlan(x=x, others=variants, scan=scan))


def _manifest_input(workspace: Workspace, source: str) -> Callable[[], Manifest]:
    """Draw the source's widgets, and return what reads its manifest."""
    if source in SHIPPED:
        return partial(shipped_manifest, SHIPPED[source])
    if source == PATH:
        path = kept(st.text_input, "Path of the manifest", key="study-path", value="")
        return partial(_local_manifest, path)
    # An uploader empties when the page is left, so the workspace keeps the files.
    st.file_uploader(
        "A manifest (.csv) and the files it names",
        accept_multiple_files=True,
        key="study-files",
        on_change=_keep_uploads,
    )
    files = workspace.extras.get("study-files", {})
    if files:
        st.caption(f"{len(files)} files are ready." if len(files) > 1 else "1 file is ready.")
    return partial(_uploaded_manifest, files)


def _keep_uploads() -> None:
    workspace = current_workspace()
    files = Uploads((file.name, file.getvalue()) for file in st.session_state["study-files"])
    workspace.extras.pop("study-files", None)
    try:
        workspace.host.make_room(workspace, files.nbytes)
        workspace.extras["study-files"] = files
    except InputError as error:
        workspace.notify(str(error))


def _local_manifest(path: str) -> Manifest:
    if not path.strip():
        raise InputError("Type the path of a manifest first.")
    return read_manifest(Path(path.strip().strip('"')).expanduser())


def _uploaded_manifest(files: dict[str, bytes]) -> Manifest:
    tables = [name for name in files if name.lower().endswith(_MANIFEST_SUFFIXES)]
    tables = tables or [name for name in files if name.lower().endswith(".txt")]
    if len(tables) != 1:
        raise InputError(
            f"The uploads hold {len(tables)} tables. Upload one manifest, as .csv or .tsv, "
            "together with the alignments and structures that it names."
        )
    return read_manifest(files[tables[0]], name=tables[0], uploads=files)


def _start(workspace: Workspace, read: Callable[[], Manifest], plan: StudyPlan) -> None:
    quota = workspace.host.quota

    def work(progress: OnProgress) -> None:
        manifest = read()
        study = Study(name=manifest.name, plan=plan, results=())

        def finished(result: Result, _: bool) -> None:
            nonlocal study
            study = replace(study, results=(*study.results, result))
            if study.families:
                replaced = getattr(workspace.extras.get("study"), "nbytes", 0)
                workspace.host.make_room(workspace, study.nbytes - replaced)
                shown = Shown(study, study_sections(study), len(manifest.families))
                workspace.extras["study"] = shown
                workspace.touch()

        run_study(manifest, plan, max_bytes=quota, progress=progress, finished=finished)

    workspace.submit(JOB, work, nbytes=quota or 0)


def _results(shown: Shown, *, running: bool) -> None:
    study = shown.study
    with st.container(horizontal=True, vertical_alignment="center", wrap=False):
        st.markdown(literal(headline(study)), width="stretch")
        for name, write in STUDY_FILES.items():
            data = partial(write, study)
            st.download_button(name, data, name, icon=":material/download:", on_click="ignore")
    if len(study.results) < shown.total and not running:
        st.warning(f"The study was stopped after {len(study.results)} of {shown.total} families.")
    if study.failures:
        names = ", ".join(failed.name for failed in study.failures)
        st.warning(literal(f"Failed and left out: {names}. The part Warnings says why."))
    sections = {section.title: section for section in shown.sections}
    title = kept(
        st.segmented_control,
        "Part",
        key="study-part",
        value=shown.sections[0].title,
        options=list(sections),
        label_visibility="collapsed",
    )
    _section(sections[title])


def _section(section: Section) -> None:
    halves = iter(st.columns(2) if any(not panel.wide for panel in section.panels) else ())
    for panel in section.panels:
        with st.container() if panel.wide else next(halves):
            chart(panel.figure, key=f"study-{panel.name}", height=panel.height, title=panel.title)
            st.caption(literal(panel.caption))
    if section.table is not None:
        formats = number_formats(section.table).items()
        numbers = {name: st.column_config.NumberColumn(format=form) for name, form in formats}
        st.dataframe(section.table, hide_index=True, column_config=numbers)
    fact_list(section.facts)
