"""What to fit, how to score it, and what counts as a contact."""

import math
from collections.abc import Collection
from dataclasses import dataclass, replace
from numbers import Real
from typing import Any, Literal, Self, get_args

from dca_core.errors import InputError

Method = Literal["plm", "plm-asym", "mf"]
Score = Literal["cn", "cn-chem", "fn", "di", "di-true", "cdi", "mi", "probability"]
Preset = Literal["paper", "accurate"]
Atoms = Literal["heavy", "cb"]

METHOD_LABELS = {"plm": "plmDCA", "plm-asym": "plmDCA (asymmetric)", "mf": "mfDCA"}
SCORE_LABELS = {
    "cn": "CN",
    "cn-chem": "CN + chemistry",
    "fn": "FN",
    "di": "DI",
    "di-true": "DI (true)",
    "cdi": "CDI",
    "mi": "MI",
    "probability": "probability",
}
NORM_SCORES = ("fn", "cn", "cn-chem")
"""The scores that are made from the norm of the couplings."""

PRESETS: dict[Preset, dict[str, Any]] = {
    "paper": {},
    "accurate": {"x": 0.8, "lambda_j": None, "gap_score": False, "score": "cn-chem"},
}


def check_choice(name: str, value: object, choices: Collection[str]) -> None:
    if not isinstance(value, str) or value not in choices:
        raise InputError(f"{name} is {value!r}, but must be one of: {', '.join(choices)}.")


def check_range(name: str, value: object, low: float, high: float, *, above: bool = False) -> None:
    """Refuse anything but a number from `low` (or just `above` it) to `high`."""
    number = float(value) if isinstance(value, Real) else math.nan
    if not low <= number <= high or (above and number == low):
        span = f"above {low:g} and at most {high:g}" if above else f"from {low:g} to {high:g}"
        raise InputError(f"{name} is {value}, but must be a number {span}.")


@dataclass(frozen=True, kw_only=True)
class Settings:
    """The settings of one run. `Settings.from_preset` fills in those that suit each other."""

    method: Method = "plm"
    score: Score = "cn"
    gap_score: bool = True
    """Whether the gap state counts in the norm of `fn`, `cn` and `cn-chem`."""
    x: float = 0.9
    """Sequences that share this fraction of their positions are neighbours; 1 weights all alike."""
    lambda_h: float = 0.01
    lambda_j: float | None = 0.01
    """None scales it by the alignment's length and depth: see `lambda_j_for`."""
    pseudocount: float = 1.0
    """w in λ = w·B_eff, for mfDCA and for the marginals of DI."""
    gaps_missing: bool = False
    """Whether plmDCA treats a gap as an unobserved residue instead of a state."""
    tight: bool = False
    """Whether plmDCA converges to 0.03% of the top score instead of 1%."""

    def __post_init__(self) -> None:
        check_choice("The method", self.method, get_args(Method))
        check_choice("The score", self.score, get_args(Score))
        check_range("x", self.x, 0, 1, above=True)
        check_range("lambda_h", self.lambda_h, 0, 1000)
        if self.lambda_j is not None:
            check_range("lambda_J", self.lambda_j, 0, 1000)
        check_range("The pseudocount", self.pseudocount, 0, 1000, above=True)
        if self.gaps_missing and self.method == "mf":
            raise InputError("Gaps as missing data are an option of plmDCA, not of mfDCA.")

    @classmethod
    def from_preset(cls, preset: Preset = "paper", **overrides: Any) -> Self:
        """A preset's settings, with every override that is not None put in its place."""
        check_choice("The preset", preset, PRESETS)
        given = {name: value for name, value in overrides.items() if value is not None}
        values = PRESETS[preset] | given
        if values.get("method") == "mf":
            values["gaps_missing"] = given.get("gaps_missing", False)
            score = values.setdefault("score", "di")
            values.setdefault("pseudocount", 2.3 if score in NORM_SCORES else 1.0)
        return cls(**values)

    def lambda_j_for(self, n_columns: int, b_eff: float) -> float:
        """λ_J as a number, for an alignment of this length and depth."""
        if self.lambda_j is not None:
            return self.lambda_j
        return 0.2 * (n_columns - 1) / b_eff

    def fit_key(self) -> Self:
        """These settings with all that leaves the fitted model unchanged set to its default."""
        unused = ("lambda_h", "lambda_j", "tight") if self.method == "mf" else ("pseudocount",)
        names = ("score", "gap_score", *unused)
        return replace(self, **{name: getattr(Settings, name) for name in names})

    @property
    def label(self) -> str:
        """Such as `plmDCA x=0.9 λ_J=0.01`: whatever tells this fit from others."""
        words = [METHOD_LABELS[self.method], f"x={self.x:g}"]
        if self.method == "mf":
            return " ".join([*words, f"λ={self.pseudocount:g}"])
        words.append("λ_J=scaled" if self.lambda_j is None else f"λ_J={self.lambda_j:g}")
        words += [f"λ_h={self.lambda_h:g}"] * (self.lambda_h != Settings.lambda_h)
        words += ["gaps missing"] * self.gaps_missing + ["tight"] * self.tight
        return " ".join(words)


@dataclass(frozen=True, kw_only=True)
class ContactRule:
    """Which pairs are ranked, and which of them are true. The defaults are the paper's."""

    cutoff: float = 8.5
    """A contact is closer than this, in Å."""
    atoms: Atoms = "heavy"
    """The closest heavy atoms, or Cβ (Cα for glycine)."""
    min_separation: int = 5
    """Within a chain, only pairs with j − i at least this are ranked."""

    def __post_init__(self) -> None:
        check_range("The cutoff", self.cutoff, 0, 100, above=True)
        check_choice("The distance definition", self.atoms, get_args(Atoms))
        check_range("The separation", self.min_separation, 1, 100_000)
