"""A multiple sequence alignment, as the model sees it."""

from dataclasses import dataclass, field
from functools import cached_property
from typing import Literal, Self

import numpy as np

from dca_core.types.alphabet import GAP, PROTEIN, Alphabet
from dca_core.types.arrays import Ints, States

Columns = Literal["auto", "all", "reference"]


@dataclass(frozen=True, kw_only=True)
class ReadOptions:
    """Which rows and columns of a file become the alignment."""

    columns: Columns = "auto"
    alphabet: Literal["protein", "rna"] | None = None
    """Detected from the letters unless given."""
    reference: str | int | None = None
    """A sequence's name, or its 1-based row in the file. The first row unless given."""
    column_range: tuple[int, int] | None = None
    """First and last column to keep: 1-based, counted once insert columns are dropped."""
    max_row_gaps: float = 1.0
    """Rows with a larger share of gaps are dropped. The paper's Appendix B tries 0.2."""
    max_column_gaps: float = 1.0
    split: int | None = None
    """The number of model columns in the first of two chains."""


@dataclass(frozen=True, kw_only=True)
class ReadReport:
    """What became of a file's rows, columns and letters."""

    format: str = "array"
    options: ReadOptions = ReadOptions()
    sequences_read: int = 0
    duplicates: int = 0
    dropped_rows: dict[str, int] = field(default_factory=dict)
    """Count by reason, duplicates aside."""
    dropped_columns: dict[str, int] = field(default_factory=dict)
    """Count by reason."""
    letters_as_gaps: dict[str, int] = field(default_factory=dict)
    """Count by letter."""
    paired_rows: int | None = None
    """With several chains, the number of rows that have residues in more than one."""
    warnings: tuple[str, ...] = ()


@dataclass(frozen=True, eq=False, kw_only=True)
class Alignment:
    """B distinct sequences of N model columns. Rows and columns are indexed from 0."""

    states: States
    """(B, N), C-contiguous, each below `alphabet.q`."""
    names: tuple[str, ...]
    alphabet: Alphabet
    reference: int
    """The row of the reference sequence."""
    reference_numbers: Ints
    """(N,) the reference's residue number, each chain on its own; 0 where it has a gap."""
    source_columns: Ints
    """(N,) the 1-based column among the file's columns that are not inserts."""
    chain_lengths: tuple[int, ...]
    """Columns in each chain, in order; they sum to N."""
    name: str = "alignment"
    """The file's name, without its folder."""
    base_pairs: tuple[tuple[int, int], ...] | None = None
    """Columns i < j paired by an RNA file's `SS_cons` line, if it has one."""
    unmodelled_residues: tuple[tuple[int, int, str], ...] = ()
    """The 0-based chain, number and capital letter of each reference residue without a state."""
    report: ReadReport = ReadReport()

    @classmethod
    def from_states(cls, states: Ints, alphabet: Alphabet = PROTEIN) -> Self:
        """Wrap a (B, N) array of states as it is: one chain, with the first row as reference."""
        rows, columns = states.shape
        has_residue = states[0] != GAP
        return cls(
            states=np.ascontiguousarray(states, dtype=np.uint8),
            names=tuple(f"seq{row + 1}" for row in range(rows)),
            alphabet=alphabet,
            reference=0,
            reference_numbers=np.cumsum(has_residue) * has_residue,
            source_columns=np.arange(1, columns + 1),
            chain_lengths=(columns,),
            report=ReadReport(sequences_read=rows),
        )

    @property
    def n_sequences(self) -> int:
        return self.states.shape[0]

    @property
    def n_columns(self) -> int:
        return self.states.shape[1]

    @property
    def q(self) -> int:
        return self.alphabet.q

    @cached_property
    def reference_sequence(self) -> str:
        """One letter a column, gaps included."""
        return self.alphabet.decode(self.states[self.reference])

    @cached_property
    def reference_labels(self) -> tuple[str, ...]:
        """The reference's residue in each column, such as `A42`; empty where it has a gap."""
        residues = zip(self.reference_sequence, self.reference_numbers, strict=True)
        return tuple(f"{letter}{number}" if number else "" for letter, number in residues)

    @cached_property
    def column_chains(self) -> Ints:
        """(N,) the index of the chain that each column belongs to."""
        return np.repeat(np.arange(len(self.chain_lengths)), self.chain_lengths)

    def __repr__(self) -> str:
        size = f"{self.n_sequences} sequences x {self.n_columns} columns"
        return f"<Alignment {self.name!r}: {size}, {self.alphabet.name}>"
