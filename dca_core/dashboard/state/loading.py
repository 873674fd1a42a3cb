"""Bringing files into the workspace, in the background. A failure leaves it as it was."""

from collections.abc import Callable, Sequence
from contextlib import suppress
from pathlib import Path

from dca_core.dashboard.state.family import Family, Source, run_nbytes, structure_nbytes
from dca_core.dashboard.state.fit_plan import FitPlan
from dca_core.dashboard.state.fitting import current_plan, start_fits, start_weighting
from dca_core.dashboard.state.workspace import Workspace
from dca_core.errors import InputError, MappingError
from dca_core.io import downloads
from dca_core.io.alignments import read_alignment
from dca_core.io.examples import Example
from dca_core.io.imports import import_scores
from dca_core.io.runfile import load_run
from dca_core.io.structures import read_structure
from dca_core.structure.mapping import map_structure
from dca_core.types.alignment import Alignment, ReadOptions
from dca_core.types.progress import OnProgress
from dca_core.types.structure import Structure

Loader = Callable[[Workspace, Source, str], None]
"""Takes a file and its name."""

_DEFAULTS = ReadOptions()


def load_alignment(
    workspace: Workspace, source: Source, name: str, options: ReadOptions = _DEFAULTS
) -> None:
    def work(_: OnProgress) -> None:
        try:
            alignment = read_alignment(source, options, name=name, max_bytes=workspace.host.quota)
        except InputError:
            workspace.unread = source, name
            raise
        family = _family_for(workspace, alignment, source)
        earlier = workspace.family and workspace.family.mapping
        if earlier and not family.mapping:
            # The last structure may be of another protein, and then it is simply left behind.
            with suppress(MappingError):
                family.set_mapping(map_structure(alignment, earlier.structure))
        workspace.open(family)
        start_weighting(workspace, family, current_plan(workspace).plm.x)
        if workspace.waiting_structure:
            _adopt(workspace, workspace.waiting_structure)

    workspace.submit(f"Reading {name}", work, lane="load")


def load_structure(workspace: Workspace, source: Source, name: str) -> None:
    def work(_: OnProgress) -> None:
        _adopt(workspace, _read_structure(workspace, source, name))

    workspace.submit(f"Reading {name}", work, lane="load")


def load_second_structure(workspace: Workspace, source: Source, name: str) -> None:
    family = _require_family(workspace)

    def work(_: OnProgress) -> None:
        structure = _read_structure(workspace, source, name)
        family.second_mapping = map_structure(family.alignment, structure)

    workspace.submit(f"Reading {name}", work, lane="load")


def map_again(
    workspace: Workspace, structure: Structure, chains: Sequence[str] | None, row: int | None
) -> None:
    title = f"Mapping {structure.name}"
    workspace.submit(title, lambda _: _adopt(workspace, structure, chains, row), lane="load")


def open_run(workspace: Workspace, source: Source, name: str) -> None:
    def work(_: OnProgress) -> None:
        run = load_run(source, max_bytes=workspace.host.quota)
        workspace.host.make_room(workspace, run_nbytes(run))
        family = _family_for(workspace, run.alignment, None)
        if run.mapping and not family.mapping:
            family.set_mapping(run.mapping)
        family.add(run)
        workspace.open(family)

    workspace.submit(f"Opening {name}", work, lane="load")


def open_scores(workspace: Workspace, source: Source, name: str) -> None:
    family = _require_family(workspace)

    def work(_: OnProgress) -> None:
        run = import_scores(source, family.alignment, name=name, max_bytes=workspace.host.quota)
        workspace.host.make_room(workspace, run_nbytes(run))
        family.add(run)

    workspace.submit(f"Reading {name}", work, lane="load")


def run_example(workspace: Workspace, example: Example) -> None:
    """Load an example, and fit both methods with the paper's settings."""
    plan = workspace.controls["plan"] = FitPlan.from_preset("paper")

    def work(_: OnProgress) -> None:
        family = _family_for(workspace, read_alignment(example.alignment), example.alignment)
        if not family.mapping:
            family.set_mapping(map_structure(family.alignment, read_structure(example.structure)))
        workspace.open(family)
        start_fits(workspace, family, plan.settings)

    workspace.submit(f"Reading {example.title}", work, lane="load")


def download_alignment(workspace: Workspace, identifier: str) -> None:
    _download(workspace, identifier, downloads.download_alignment, load_alignment)


def download_structure(workspace: Workspace, identifier: str) -> None:
    _download(workspace, identifier, downloads.download_structure, load_structure)


def _download(
    workspace: Workspace, identifier: str, fetch: Callable[..., Path], load: Loader
) -> None:
    def work(progress: OnProgress) -> None:
        path = fetch(identifier, progress=progress)
        load(workspace, path, path.name)

    workspace.submit(f"Downloading {identifier}", work, lane="download")


def _family_for(workspace: Workspace, alignment: Alignment, source: Source | None) -> Family:
    """The family that already has this alignment, with its runs, or else a new one."""
    family = next((known for known in workspace.families if known.holds(alignment)), None)
    if family is None:
        family = Family(alignment, source)
        workspace.host.make_room(workspace, family.nbytes)
    family.source = source or family.source
    workspace.unread = None
    return family


def _read_structure(workspace: Workspace, source: Source, name: str) -> Structure:
    structure = read_structure(source, name=name, max_bytes=workspace.host.quota)
    workspace.host.make_room(workspace, structure_nbytes(structure))
    return structure


def _adopt(
    workspace: Workspace,
    structure: Structure,
    chains: Sequence[str] | None = None,
    row: int | None = None,
) -> None:
    """Map a structure to the current family. It waits if there is none, or if it does not map."""
    family = workspace.family
    if not (family and family.mapping and family.mapping.structure is structure):
        workspace.waiting_structure = structure
    if family:
        family.set_mapping(map_structure(family.alignment, structure, chains=chains, row=row))
        workspace.waiting_structure = None


def _require_family(workspace: Workspace) -> Family:
    if workspace.family is None:
        raise InputError("Load the alignment that this file belongs to first.")
    return workspace.family
