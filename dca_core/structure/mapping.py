"""Find the residue of a structure that stands for each column of an alignment."""

from collections.abc import Sequence
from itertools import combinations, islice, product

import numpy as np

from dca_core.errors import InputError, MappingError
from dca_core.structure.distances import residue_distances
from dca_core.structure.placement import Family
from dca_core.types.alignment import Alignment
from dca_core.types.mapping import ChainMapping, Mapping
from dca_core.types.settings import ContactRule
from dca_core.types.structure import Chain, Structure

_MIN_EVIDENCE = 8.0
"""In bits above the best chance match."""
_RIVAL_SHARE = 0.7
_MAX_RIVALS = 8
_MAX_COMBINATIONS = 64
_LOW_IDENTITY = 0.3
_LOW_COVERAGE = 0.5
_LINE_COLUMNS = 60


def map_structure(
    alignment: Alignment,
    structure: Structure,
    *,
    chains: Sequence[str] | None = None,
    row: int | None = None,
) -> Mapping:
    """Lay each chain of the alignment on the chain of the structure that fits it best.

    `chains` names one chain of the structure for each of the alignment. `row`, 0-based among
    `alignment.names`, aligns to that sequence alone instead of to the family's profile.
    Raises `MappingError` if the structure is unrelated.
    """
    n_parts = len(alignment.chain_lengths)
    names = [chains] if isinstance(chains, str) else list(chains or [])
    if names and len(names) != n_parts:
        raise InputError(
            f"{len(names)} chains were named, but the alignment has {n_parts}. Name one for each."
        )
    if row is not None and not 0 <= row < alignment.n_sequences:
        raise InputError(f"The row is {row}, but must be from 0 to {alignment.n_sequences - 1}.")
    options = []
    for part in range(n_parts):
        states = alignment.states[:, _columns(alignment, part)]
        family = Family(states, alignment.alphabet, alignment.reference)
        candidates = (_named(structure, names[part]),) if names else structure.chains
        what = alignment.name if n_parts == 1 else f"chain {part + 1} of {alignment.name}"
        related = _related(family, candidates, structure, what)
        placed = [family.place(chain, row) for chain in related]
        options.append(sorted(placed, key=lambda found: -_agreeing(found)))
    parts = _best_combination(options, structure)
    return Mapping(structure=structure, parts=parts, warnings=_warnings(parts))


def describe_mapping(alignment: Alignment, mapping: Mapping) -> str:
    """The chain, identity and coverage, and each chain under its nearest row, for a fixed font."""
    paragraphs = []
    for index, part in enumerate(mapping.parts):
        columns = _columns(alignment, index)
        row = alignment.alphabet.decode(alignment.states[part.row, columns])
        chain = "".join(part.chain.sequence[k] if k >= 0 else "-" for k in part.residues)
        labels = mapping.labels[columns]
        mapped = list(filter(None, labels))
        paragraphs.append(
            f"Columns {columns.start + 1} to {columns.stop} on {_title(part.chain)} of "
            f"{mapping.structure.name}, residues {mapped[0]} to {mapped[-1]}\n"
            f"{len(mapped)} of {len(row)} columns mapped ({part.coverage:.0%}), "
            f"{part.identity:.0%} identical to {alignment.names[part.row]}"
        )
        for start in range(0, len(row), _LINE_COLUMNS):
            span = slice(start, start + _LINE_COLUMNS)
            marks = "".join(
                "|" if a == b != "-" else " " for a, b in zip(row[span], chain[span], strict=True)
            )
            shown = list(filter(None, labels[span])) or [""]
            first = columns.start + start
            paragraphs.append(
                f"column  {first + 1:>8} {row[span]} {first + len(marks)}\n"
                f"{'':17}{marks}\n"
                f"residue {shown[0]:>8} {chain[span]} {shown[-1]}"
            )
    return "\n\n".join(paragraphs) + "\n"


def _columns(alignment: Alignment, part: int) -> slice:
    start = sum(alignment.chain_lengths[:part])
    return slice(start, start + alignment.chain_lengths[part])


def _title(chain: Chain) -> str:
    return f"chain {chain.name}" if chain.name else "the unnamed chain"


def _named(structure: Structure, name: str) -> Chain:
    for fold in (str, str.upper):
        for chain in structure.chains:
            if fold(chain.name) == fold(name.strip()):
                return chain
    known = ", ".join(chain.name or "(blank)" for chain in structure.chains)
    raise MappingError(f"{structure.name} has no chain {name}. Choose one of: {known}.")


def _related(
    family: Family, candidates: Sequence[Chain], structure: Structure, what: str
) -> list[Chain]:
    """The chains that fit the family about as well as the best does, in the file's order."""
    alike = [chain for chain in candidates if chain.alphabet == family.alphabet]
    subject = structure.name
    if len(candidates) < len(structure.chains):
        subject = f"Chain {candidates[0].name} of {subject}"
    if not alike:
        kind = "protein" if family.alphabet.name == "protein" else "nucleic acid"
        raise MappingError(
            f"{subject} holds no {kind}, which {what} is. Give a structure of this family."
        )
    by_sequence = {chain.sequence: chain for chain in alike}
    for judge in (family.evidence, family.remote_evidence):
        evidence = {sequence: judge(chain) for sequence, chain in by_sequence.items()}
        if (best := max(evidence.values())) >= _MIN_EVIDENCE:
            break
    else:
        raise MappingError(
            f"{subject} does not match {what}: it is no more like the sequences than chance "
            "would make it. Give a structure of this family, or go on without one."
        )
    rivals = [chain for chain in alike if evidence[chain.sequence] >= _RIVAL_SHARE * best]
    return sorted(rivals, key=lambda chain: -evidence[chain.sequence])[:_MAX_RIVALS]


def _agreeing(part: ChainMapping) -> int:
    return round(part.identity * int((part.residues >= 0).sum()))


def _best_combination(
    options: list[list[ChainMapping]], structure: Structure
) -> tuple[ChainMapping, ...]:
    """Of the chains that fit, those that share no residue and touch each other most."""
    if len(options) == 1:
        return (options[0][0],)
    every = islice(product(*options), _MAX_COMBINATIONS)
    apart = [parts for parts in every if not any(_overlap(*two) for two in combinations(parts, 2))]
    if not apart:
        raise MappingError(
            f"Two chains of the alignment fit only the same residues of {structure.name}. "
            "Give a structure of the complex, or check the split."
        )
    return max(apart, key=lambda parts: sum(_contacts(*two) for two in combinations(parts, 2)))


def _overlap(first: ChainMapping, second: ChainMapping) -> bool:
    shared = np.intersect1d(first.residues[first.residues >= 0], second.residues)
    return first.chain is second.chain and len(shared) > 0.2 * (first.residues >= 0).sum()


def _contacts(first: ChainMapping, second: ChainMapping) -> int:
    distances = residue_distances(first.chain, first.residues, second.chain, second.residues, "cb")
    return int((distances < ContactRule.cutoff).sum())


def _warnings(parts: tuple[ChainMapping, ...]) -> tuple[str, ...]:
    found = []
    for part in parts:
        if part.identity < _LOW_IDENTITY:
            found.append(
                f"The nearest sequence is only {part.identity:.0%} identical to "
                f"{_title(part.chain)}, so some columns may lie on the wrong residues."
            )
        if part.coverage < _LOW_COVERAGE:
            found.append(
                f"Only {part.coverage:.0%} of the columns have a residue in {_title(part.chain)}. "
                "Pairs with the others count as neither true nor false."
            )
    return tuple(found)
