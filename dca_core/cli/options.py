"""The options that several commands share. Nothing heavy is imported, so that help is instant."""

import re
from dataclasses import asdict, dataclass
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any, Literal

from typer import Argument, Option

from dca_core.errors import InputError
from dca_core.types.settings import Atoms, ContactRule, Method, Preset, Settings

if TYPE_CHECKING:
    from dca_core.types.alignment import ReadOptions

READING, STRUCTURE, FIT, CONTACTS = "Reading the alignment", "Structure", "Fit", "Contacts"
GAPS = "Gaps (the preset decides)"


def option(panel: str | None, metavar: str | None, text: str, *names: str, **more: Any) -> Any:
    return Option(*names, metavar=metavar, help=text, rich_help_panel=panel, **more)


AlignmentArgument = Annotated[
    str, Argument(metavar="ALIGNMENT", help="A file, or a Pfam or Rfam accession to download.")
]
Out = Annotated[Path, option(None, "DIR", "The folder for the results.", readable=False)]
Threads = Annotated[
    int | None, option(FIT, "T", "Threads to use.", min=1, max=1024, show_default="all cores")
]
X = Annotated[
    float | None,
    option(FIT, "X", "Sequences at least this alike share a weight.", "-x", show_default="0.9"),
]


@dataclass(frozen=True, kw_only=True)
class Filters:
    """The options of reading that suit any family."""

    columns: Annotated[
        Literal["auto", "all", "reference"],
        option(READING, "WHICH", "auto, all (but inserts), or reference."),
    ] = "auto"
    max_row_gaps: Annotated[
        float, option(READING, "SHARE", "Drop sequences with a larger share of gaps.")
    ] = 1.0
    max_column_gaps: Annotated[
        float, option(READING, "SHARE", "Drop columns with a larger share of gaps.")
    ] = 1.0

    def read_options(self) -> "ReadOptions":
        from dca_core.types.alignment import ReadOptions

        return ReadOptions(**self._values())

    def _values(self) -> dict[str, Any]:
        return asdict(self)


@dataclass(frozen=True, kw_only=True)
class Reading(Filters):
    column_range: Annotated[
        str | None, option(READING, "FIRST-LAST", "Keep only these columns, counted from 1.")
    ] = None
    reference: Annotated[
        str | None,
        option(READING, "NAME", "The reference: its name or row.", show_default="the first"),
    ] = None
    alphabet: Annotated[
        Literal["protein", "rna"] | None,
        option(READING, "KIND", "protein or rna.", show_default="detected"),
    ] = None
    split: Annotated[int | None, option(READING, "N1", "Two chains: the columns in the first.")] = (
        None
    )

    def _values(self) -> dict[str, Any]:
        if self.column_range is None:
            return asdict(self)
        if not (
            span := re.fullmatch(
                r"\s*(\d{1,9})\s*(?:[-:,–]|\.\.)\s*(\d{1,9})\s*", self.column_range
            )
        ):
            raise InputError(f"--column-range is {self.column_range!r}. Write it such as 1-87.")
        return asdict(self) | {"column_range": (int(span[1]), int(span[2]))}


@dataclass(frozen=True, kw_only=True)
class Placing:
    """A structure, and how the alignment is laid on it."""

    structure: Annotated[
        str | None,
        option(STRUCTURE, "F", "A PDB or mmCIF file, or a PDB or UniProt identifier to download."),
    ] = None
    chain: Annotated[
        str | None,
        option(STRUCTURE, "C", "Its chain, or two such as A,C.", show_default="the best match"),
    ] = None
    map_through: Annotated[
        str | None,
        option(STRUCTURE, "NAME", "Align it to this sequence alone.", show_default="all"),
    ] = None

    def __post_init__(self) -> None:
        if self.structure is None and (self.chain is not None or self.map_through is not None):
            raise InputError("--chain and --map-through need a structure. Add --structure.")


@dataclass(frozen=True, kw_only=True)
class Fitting:
    preset: Annotated[
        Preset, option(FIT, "NAME", "paper, or accurate. Other flags override it.")
    ] = "paper"
    method: Annotated[
        Method | None,
        option(FIT, "M", "plm, plm-asym or mf.", show_default="plm"),
    ] = None
    x: X = None
    lambda_h: Annotated[
        float | None, option(FIT, "L", "plmDCA's penalty on fields.", show_default="0.01")
    ] = None
    lambda_j: Annotated[
        float | None, option(FIT, "L", "plmDCA's penalty on couplings.", show_default="0.01")
    ] = None
    pseudocount: Annotated[
        float | None,
        option(FIT, "W", "mfDCA's, in units of B_eff.", show_default="1; 2.3 for fn and cn"),
    ] = None
    gaps_missing: Annotated[
        bool | None,
        option(
            GAPS, None, "Fit them as missing data, or as a state.", "--gaps-missing/--gap-state"
        ),
    ] = None
    tight: Annotated[
        bool | None, option(FIT, None, "Converge to 0.03% of the top score, not 1%.", "--tight")
    ] = None

    def settings(self, **scoring: Any) -> Settings:
        return Settings.from_preset(**asdict(self), **scoring)


@dataclass(frozen=True, kw_only=True)
class Contacts:
    cutoff: Annotated[float, option(CONTACTS, "D", "A contact is closer than this, in Å.")] = (
        ContactRule.cutoff
    )
    atoms: Annotated[
        Atoms, option(CONTACTS, "WHICH", "heavy (the closest heavy atoms), or cb.")
    ] = ContactRule.atoms
    min_separation: Annotated[
        int, option(CONTACTS, "S", "Rank pairs of one chain with j − i at least this.")
    ] = ContactRule.min_separation

    def rule(self) -> ContactRule:
        return ContactRule(**asdict(self))
