"""The steps that subcommands share: get the inputs, then fit."""

import time
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path

from dca_core.analysis.pipeline import Pipeline
from dca_core.analysis.run import Run
from dca_core.cli import terminal
from dca_core.cli.options import Placing, Reading
from dca_core.errors import InputError
from dca_core.io import downloads
from dca_core.io.alignments import read_alignment
from dca_core.io.alignments.reference import find_reference
from dca_core.io.runfile import SUFFIX
from dca_core.io.structures import read_structure
from dca_core.structure.mapping import map_structure
from dca_core.types.alignment import Alignment
from dca_core.types.mapping import Mapping
from dca_core.types.progress import OnProgress, Progress
from dca_core.types.settings import Settings


@dataclass(frozen=True)
class Inputs:
    alignment: Alignment
    mapping: Mapping | None
    seconds: float
    """Spent on reading and mapping."""


def load_inputs(source: str, reading: Reading, placing: Placing) -> Inputs:
    if source.endswith(SUFFIX):
        raise InputError(
            f"{source} is a saved run, not an alignment. Open it in the dashboard (dcax app), "
            "or in Python with dca_core.load_run."
        )
    options = reading.read_options()
    with terminal.progress_bar() as progress:
        path = _locate(source, downloads.is_alignment_id, downloads.download_alignment, progress)
        structure = (
            None if placing.structure is None else locate_structure(placing.structure, progress)
        )
        progress(Progress("read", None, path.name))
        start = time.perf_counter()
        alignment, mapping = read_alignment(path, options), None
        if structure is not None:
            chains = None if placing.chain is None else placing.chain.split(",")
            row = None if placing.map_through is None else _row(alignment, placing.map_through)
            mapping = map_structure(alignment, read_structure(structure), chains=chains, row=row)
    return Inputs(alignment, mapping, time.perf_counter() - start)


def locate_structure(source: str, progress: OnProgress) -> Path:
    return _locate(source, downloads.is_structure_id, downloads.download_structure, progress)


def fit(inputs: Inputs, settings: Settings, threads: int | None) -> Run:
    """Say what the fit will take, or refuse it; then do it."""
    alignment = inputs.alignment
    pipeline = Pipeline(alignment, threads=threads)
    pipeline.check(settings)
    size = f"{alignment.n_sequences:,} sequences of {alignment.n_columns} columns"
    terminal.say(f"{settings.label} on {size} will take {pipeline.estimate(settings)}.")
    with terminal.progress_bar() as progress:
        run = pipeline.fit(settings, mapping=inputs.mapping, progress=progress)
    run.seconds["read"] = inputs.seconds
    return run


def _row(alignment: Alignment, name: str) -> int:
    try:
        return find_reference(list(alignment.names), name)
    except InputError:
        raise InputError(
            f"--map-through is {name}, but must be the name of one of the distinct sequences, "
            f"or a row from 1 to {alignment.n_sequences}."
        ) from None


def _locate(
    source: str, is_id: Callable[[str], bool], download: Callable[..., Path], progress: OnProgress
) -> Path:
    """A file of that name wins over an identifier, so nothing is downloaded unasked."""
    if is_id(source) and not Path(source).is_file():
        return download(source, progress=progress)
    return Path(source)
