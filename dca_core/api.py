"""The library's front door: from files to a run in one call."""

import time

from dca_core.analysis.pipeline import Pipeline
from dca_core.analysis.run import Run
from dca_core.io.alignments import read_alignment
from dca_core.io.source import Source
from dca_core.io.structures import read_structure
from dca_core.structure.mapping import map_structure
from dca_core.types.alignment import Alignment
from dca_core.types.progress import OnProgress, ignore_progress
from dca_core.types.settings import Method, Preset, Score, Settings
from dca_core.types.structure import Structure


def run(
    alignment: Source | Alignment,
    structure: Source | Structure | None = None,
    *,
    preset: Preset = "paper",
    method: Method | None = None,
    score: Score | None = None,
    gap_score: bool | None = None,
    x: float | None = None,
    lambda_h: float | None = None,
    lambda_j: float | None = None,
    pseudocount: float | None = None,
    gaps_missing: bool | None = None,
    tight: bool | None = None,
    threads: int | None = None,
    progress: OnProgress = ignore_progress,
) -> Run:
    """Fit a Potts model to an alignment, and judge its pairs on a structure if one is given.

    Each input is a path, a file's bytes, or what `read_alignment` or `read_structure` returned.
    A setting left at None takes its preset's value: see `Settings`.
    """
    settings = Settings.from_preset(
        preset,
        method=method,
        score=score,
        gap_score=gap_score,
        x=x,
        lambda_h=lambda_h,
        lambda_j=lambda_j,
        pseudocount=pseudocount,
        gaps_missing=gaps_missing,
        tight=tight,
    )
    started = time.perf_counter()
    if not isinstance(alignment, Alignment):
        alignment = read_alignment(alignment)
    if structure is not None and not isinstance(structure, Structure):
        structure = read_structure(structure)
    mapping = map_structure(alignment, structure) if structure else None
    read = time.perf_counter() - started
    result = Pipeline(alignment, threads=threads).fit(settings, mapping=mapping, progress=progress)
    result.seconds["read"] = read
    return result
