"""Write a run in the formats that other programs read."""

from collections.abc import Callable
from dataclasses import dataclass

from dca_core.analysis.ranking import Ranking
from dca_core.analysis.run import Run
from dca_core.io.exports import plmc, scores, viewers
from dca_core.types.settings import ContactRule

__all__ = ["EXPORTS", "Export"]

_EVERY_PAIR = ContactRule(min_separation=1)


@dataclass(frozen=True)
class Export:
    title: str
    filename: str
    _writer: Callable[[Run, Ranking], str | bytes]
    _rule: ContactRule = _EVERY_PAIR
    needs_model: bool = False
    """Whether an imported run, which has scores alone, cannot be written so."""

    def write(self, run: Run, ranking: Ranking | None = None) -> bytes:
        """The file's content, with the scores of `ranking` or else the run's own.

        CSV, CASP RR and the scripts hold the ranking's pairs. The other formats hold all pairs.
        """
        content = self._writer(run, run.ranking(rule=self._rule) if ranking is None else ranking)
        return content.encode() if isinstance(content, str) else content


EXPORTS = {
    "csv": Export("Table of pairs (CSV)", "pairs.csv", scores.table),
    "ekeberg": Export("Ekeberg's list", "ekeberg.csv", scores.ekeberg),
    "plmc": Export("plmc couplings", "couplings.txt", plmc.couplings),
    "model": Export("plmc model", "parameters.model", plmc.model, needs_model=True),
    "ccmpred": Export("CCMpred matrix", "scores.mat", scores.ccmpred),
    "rr": Export("CASP RR", "contacts.rr", scores.casp_rr, ContactRule()),
    "pymol": Export("PyMOL script", "contacts.pml", viewers.pymol, ContactRule()),
    "chimerax": Export("ChimeraX script", "contacts.cxc", viewers.chimerax, ContactRule()),
}
