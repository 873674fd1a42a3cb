"""Names of mutants, such as `A42G:T50S`, read against the reference sequence."""

import re
from collections.abc import Sequence
from dataclasses import dataclass

from Bio.Data.IUPACData import protein_letters_3to1

from dca_core.errors import InputError
from dca_core.types.alignment import Alignment
from dca_core.types.alphabet import RNA

Substitutions = dict[int, int]
"""The new state of each changed 0-based column. The wild type has none."""

_SEPARATORS = re.compile(r"[\s:;,+/]+")
_HGVS_WRAPPING = re.compile(r"\b[pcnr]\.|[\[\]()]")
_CHANGE = re.compile(
    r"(?P<old>[A-Z]{3}|[A-Z])(?P<number>\d{1,9})(?P<new>[A-Z]{3}|[A-Z*=-])(?:@(?P<chain>\d{1,3}))?"
)
_ONE_LETTER = {code.upper(): letter for code, letter in protein_letters_3to1.items()}
_WILD_TYPE = {"WT", "_WT", "WILD", "WILDTYPE", "WILD-TYPE", "WILD_TYPE", "WILD TYPE", "="}
_NOT_SUBSTITUTIONS = {"*", "X", "TER", "-", "DEL"}
_FAULTS_SHOWN = 5


@dataclass(frozen=True)
class _Residue:
    chain: int
    """From 1, as the user writes it."""
    letter: str
    column: int | None
    """0-based; None outside the model."""


def mutant_name(alignment: Alignment, column: int, letter: str = "") -> str:
    """Such as `A42G`, or `A42G@2` among several chains. Without a letter, the site alone."""
    several = len(alignment.chain_lengths) > 1
    chain = f"@{alignment.column_chains[column] + 1}" if several else ""
    return f"{alignment.reference_labels[column]}{letter}{chain}"


def parse_mutants(alignment: Alignment, mutants: Sequence[str]) -> list[Substitutions | None]:
    """What each mutant changes; None for a blank, a stop, a deletion or a site outside the model.

    Raises one `InputError` for all the names that cannot be read or do not fit the reference.
    """
    if isinstance(mutants, str):
        raise InputError(f"Give the mutants as a list, such as [{mutants[:40]!r}].")
    reference = _Reference(alignment)
    parsed, faults = [], []
    for mutant in mutants:
        name = mutant.strip() if isinstance(mutant, str) else ""
        try:
            parsed.append(reference.substitutions(name))
        except InputError as fault:
            faults.append(f"{name[:60]}: {fault}.")
    if faults:
        raise InputError(_explain(faults, len(parsed) + len(faults), alignment))
    return parsed


class _Reference:
    """The reference's residues by number, within the model and outside it."""

    def __init__(self, alignment: Alignment) -> None:
        self.alignment = alignment
        self.residues: dict[int, list[_Residue]] = {}
        for column, number in enumerate(alignment.reference_numbers.tolist()):
            if number:
                chain = int(alignment.column_chains[column]) + 1
                residue = _Residue(chain, alignment.reference_sequence[column], column)
                self.residues.setdefault(number, []).append(residue)
        for chain, number, letter in alignment.unmodelled_residues:
            residue = _Residue(chain + 1, self._letter(letter), None)
            self.residues.setdefault(number, []).append(residue)

    def substitutions(self, name: str) -> Substitutions | None:
        text = _HGVS_WRAPPING.sub("", name).upper()
        if text in _WILD_TYPE:
            return {}
        changes = [self._change(word) for word in _SEPARATORS.split(text) if word]
        within = [change for change in changes if change is not None]
        if len(dict(within)) < len(within):
            raise InputError("one residue is changed twice")
        return dict(within) if changes and len(within) == len(changes) else None

    def _letter(self, code: str) -> str:
        if self.alignment.alphabet == RNA:
            return "U" if code == "T" else code
        return _ONE_LETTER.get(code, code)

    def _change(self, word: str) -> tuple[int, int] | None:
        """The column and its new state, if the model has both."""
        match = _CHANGE.fullmatch(word)
        if not match:
            raise InputError("this is not written like A42G or A42G:T50S")
        old = self._letter(match["old"])
        new = old if match["new"] == "=" else self._letter(match["new"])
        chain = int(match["chain"]) if match["chain"] else None
        column = self._column(old, int(match["number"]), chain)
        if new in _NOT_SUBSTITUTIONS:
            return None
        letters = self.alignment.alphabet.letters
        if len(new) > 1 or new not in letters:
            raise InputError(f"{new} is not one of the letters {letters[1:]}")
        return None if column is None else (column, letters.index(new))

    def _column(self, letter: str, number: int, chain: int | None) -> int | None:
        n_chains = len(self.alignment.chain_lengths)
        if chain is not None and not 1 <= chain <= n_chains:
            raise InputError(f"the alignment has no chain {chain}")
        there = [one for one in self.residues.get(number, []) if chain in (None, one.chain)]
        matching = [one for one in there if one.letter == letter]
        if len(matching) > 1:
            raise InputError(
                f"more than one chain has {letter} at {number}, so end the substitution with "
                + " or ".join(f"@{one.chain}" for one in matching)
            )
        if there and not matching:
            found = " and ".join(
                one.letter + f" (chain {one.chain})" * (n_chains > 1) for one in there
            )
            raise InputError(f"the reference has {found} at {number}, not {letter}")
        return matching[0].column if matching else None


def _explain(faults: list[str], total: int, alignment: Alignment) -> str:
    words = [f"{len(faults)} of {total} mutants cannot be scored."] if total > 1 else []
    words += faults[:_FAULTS_SHOWN]
    if len(faults) > _FAULTS_SHOWN:
        words.append(f"({len(faults) - _FAULTS_SHOWN} more are not shown.)")
    labels = [label for label in alignment.reference_labels if label]
    span = f", which the model covers from {labels[0]} to {labels[-1]}" if labels else ""
    name = alignment.names[alignment.reference][:60]
    return " ".join([*words, f"Use the letters and numbers of the reference {name}{span}."])
