"""One alignment with all that belongs to it: its structures, runs and sweep."""

import threading
from dataclasses import dataclass, field, replace
from functools import cached_property
from numbers import Real
from pathlib import Path

import numpy as np

from dca_core.analysis.pipeline import Pipeline
from dca_core.analysis.run import Run
from dca_core.analysis.sweep import Sweep
from dca_core.figures.marks import Pair
from dca_core.structure.base_pairs import base_pairs
from dca_core.structure.distances import column_distances
from dca_core.types.alignment import Alignment
from dca_core.types.arrays import Floats
from dca_core.types.mapping import Mapping
from dca_core.types.settings import Atoms
from dca_core.types.structure import Structure

Source = Path | bytes


@dataclass(eq=False)
class Family:
    """Jobs change it while pages read it, so its collections are replaced and never mutated."""

    alignment: Alignment
    source: Source | None = None
    """The file, to read again with other options. A reopened run has none."""
    mapping: Mapping | None = None
    second_mapping: Mapping | None = None
    """Another structure, which may explain false positives."""
    base_pairs: frozenset[Pair] | None = None
    b_eff: dict[float, float] = field(default_factory=dict)
    """By x, for each x that has been used."""
    runs: dict[str, Run] = field(default_factory=dict)
    """Finished runs by label, oldest first."""
    live: Run | None = None
    """The latest state of the fit that is running."""
    shown: str | None = None
    against: str | None = None
    """The labels of the runs above and below the diagonal."""
    selected: Pair | None = None
    sweep: Sweep | None = None
    _lock: threading.RLock = field(default_factory=threading.RLock)

    def __post_init__(self) -> None:
        self.set_mapping(self.mapping)

    @cached_property
    def pipeline(self) -> Pipeline:
        return Pipeline(self.alignment)

    @property
    def visible_runs(self) -> dict[str, Run]:
        """The finished runs, and the one that is forming."""
        with self._lock:
            return self.runs | ({self.live.label: self.live} if self.live else {})

    @property
    def nbytes(self) -> int:
        runs = self.visible_runs.values()
        structures = [m.structure for m in (self.mapping, self.second_mapping) if m]
        return (
            self.alignment.states.nbytes
            + (len(self.source) if isinstance(self.source, bytes) else 0)
            + self.pipeline.nbytes
            + sum(map(run_nbytes, runs))
            + sum(map(structure_nbytes, structures))
            + sum(point.scores.nbytes for point in (self.sweep.points if self.sweep else ()))
        )

    def holds(self, alignment: Alignment) -> bool:
        """Whether this is the same alignment, numbered and divided the same way."""
        own = self.alignment
        return (
            (own.name, own.alphabet) == (alignment.name, alignment.alphabet)
            and own.chain_lengths == alignment.chain_lengths
            and own.reference_labels == alignment.reference_labels
            and own.base_pairs == alignment.base_pairs
            and np.array_equal(own.states, alignment.states)
        )

    def set_mapping(self, mapping: Mapping | None) -> None:
        """Judge every run on another structure, or on none. Nothing is fitted again."""
        paired = base_pairs(self.alignment, mapping)
        with self._lock:
            self.mapping, self.base_pairs = mapping, paired
            self.runs = {label: run.with_mapping(mapping) for label, run in self.runs.items()}
            self.live = self.live and self.live.with_mapping(mapping)

    def distances(self, atoms: Atoms) -> Floats:
        """(N, N) in Å; NaN where unknown."""
        n = self.alignment.n_columns
        return column_distances(self.mapping, atoms) if self.mapping else np.full((n, n), np.nan)

    def select(self, columns: object) -> None:
        """Select two 0-based columns in either order, or nothing. Anything else is ignored."""
        match columns:
            case None:
                self.selected = None
            case [Real() as a, Real() as b, *_]:
                i, j = sorted(map(float, (a, b)))
                if 0 <= i <= j - 1 < self.alignment.n_columns - 1:
                    self.selected = int(i), int(j)

    def show(self, label: str) -> None:
        """Bring a run to the front, against the one that was there."""
        with self._lock:
            if label != self.shown:
                self.shown, self.against = label, self.shown

    def set_live(self, run: Run) -> None:
        with self._lock:
            if self.live is None:
                self.show(run.label)
            self.live = run.with_mapping(self.mapping)

    def end_live(self, run: Run | None) -> None:
        """Keep the result of the running fit, or forget the fit if it has none."""
        with self._lock:
            live, self.live = self.live, None
            if run:
                self.add(run, show=live is None)
            elif live and live.label not in self.runs:
                self.remove(live.label)

    def add(self, run: Run, *, show: bool = True) -> None:
        with self._lock:
            if run.imported:
                name = unique_name(run.label, list(self.runs))
                run = replace(run, imported=replace(run.imported, name=name))
            else:
                self.b_eff = self.b_eff | {run.settings.x: run.b_eff}
            self.runs = self.runs | {run.label: run.with_mapping(self.mapping)}
            if show:
                self.show(run.label)

    def remove(self, label: str) -> None:
        with self._lock:
            self.runs = {name: run for name, run in self.runs.items() if name != label}
            order = dict.fromkeys([self.shown, self.against, *reversed(self.runs)])
            left = [name for name in order if name in self.visible_runs]
            if label in (self.shown, self.against):
                self.shown, self.against = [*left, None, None][:2]


def run_nbytes(run: Run) -> int:
    """Its model, and the ten or so matrices of scores and distances that it may cache."""
    return (run.model.couplings.nbytes if run.model else 0) + 80 * run.alignment.n_columns**2


def structure_nbytes(structure: Structure) -> int:
    chains = [chain for model in (*structure.models, structure.assembly_copies) for chain in model]
    return sum(c.coordinates.nbytes + c.atom_names.nbytes + c.atom_residues.nbytes for c in chains)


def unique_name(name: str, taken: list[str]) -> str:
    """`name`, or `name (2)` and so on if it is taken."""
    candidates = [name, *(f"{name} ({k + 2})" for k in range(len(taken)))]
    return next(candidate for candidate in candidates if candidate not in taken)
