"""Three families with structures, which work offline. `NOTICE.md` has their licence."""

from dataclasses import dataclass
from pathlib import Path

_FOLDER = Path(__file__).parent


@dataclass(frozen=True, kw_only=True)
class Example:
    title: str
    description: str
    credit: str
    alignment: Path
    structure: Path


EXAMPLES = {
    "dhfr": Example(
        title="Dihydrofolate reductase",
        description="A small enzyme with a deep alignment, on its structure from E. coli.",
        credit="Alignment: Kalmer et al. 2024, J. Phys. Chem. B. "
        "Structure: PDB 3QL0, Bhabha et al. 2011, Science 332, 234.",
        alignment=_FOLDER / "DHFR.fasta.gz",
        structure=_FOLDER / "3QL0.pdb.gz",
    ),
    "trypsin": Example(
        title="Trypsin",
        description="The S1A serine proteases: longer and shallower, on rat trypsin.",
        credit="Alignment: Halabi et al. 2009, Cell. "
        "Structure: PDB 3TGI, Pasternak et al. 1999, Protein Sci. 8, 253.",
        alignment=_FOLDER / "trypsin.fasta.gz",
        structure=_FOLDER / "3TGI.pdb.gz",
    ),
    "rhomboid": Example(
        title="Rhomboid protease",
        description="A membrane protein of packed helices, on GlpG from E. coli.",
        credit="Alignment: Mihaljevic and Urban 2020, Structure. "
        "Structure: PDB 2NRF, Wu et al. 2006, Nat. Struct. Mol. Biol. 13, 1084.",
        alignment=_FOLDER / "rhomboid.fasta.gz",
        structure=_FOLDER / "2NRF.pdb.gz",
    ),
}
