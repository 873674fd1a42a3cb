"""The states of a column."""

from dataclasses import dataclass

from dca_core.types.arrays import Ints

GAP = 0


@dataclass(frozen=True)
class Alphabet:
    """State k is written `letters[k]`. State 0 is the gap."""

    name: str
    letters: str

    @property
    def q(self) -> int:
        return len(self.letters)

    def decode(self, states: Ints) -> str:
        return "".join(self.letters[state] for state in states)


PROTEIN = Alphabet("protein", "-ACDEFGHIKLMNPQRSTVWY")
RNA = Alphabet("rna", "-ACGU")
ALPHABETS = {alphabet.name: alphabet for alphabet in (PROTEIN, RNA)}
