"""What a study fits to every family."""

from dataclasses import dataclass, replace
from typing import Any, Self

from dca_core.analysis.sweep import GRIDS
from dca_core.errors import InputError
from dca_core.types.alignment import ReadOptions
from dca_core.types.settings import METHOD_LABELS, SCORE_LABELS, ContactRule, Settings

LAMBDA_JS = (0.001, 0.005, 0.01, 0.02, 0.05, 0.1)
"""Wider than the paper's grid, for families of any size, and without its slow λ_J = 0."""

_PAPER_METHODS = (("mf", "di"), ("mf", "cdi"), ("mf", "cn"), ("plm", "cn"))
_YES_NO = {"yes": True, "true": True, "no": False, "false": False}
_PARSERS: dict[str, Any] = {
    **dict.fromkeys(("preset", "method", "score"), str),
    **dict.fromkeys(("x", "lambda_h", "lambda_j", "pseudocount"), float),
    **dict.fromkeys(("gap_score", "gaps_missing", "tight"), _YES_NO.__getitem__),
}


@dataclass(frozen=True)
class Variant:
    """One method, with its score and settings, under the name that figures give it."""

    label: str
    settings: Settings

    @classmethod
    def parse(cls, text: str, x: float = Settings.x) -> Self:
        """Read such as `preset=accurate` or `method=mf,score=mi`; `x` is the study's own."""
        given: dict[str, Any] = {}
        for word in text.lower().split(","):
            key, _, value = (part.strip() for part in word.partition("="))
            key = key.replace("-", "_")
            try:
                given[key] = _PARSERS[key](value)
            except (KeyError, ValueError):
                raise InputError(
                    f"{word.strip()!r} is not a setting to compare. Write such as preset=accurate "
                    f"or method=mf,x=0.8,gap_score=no, with the keys {', '.join(_PARSERS)}."
                ) from None
        inherited: dict[str, Any] = {"x": x} if given.get("preset", "paper") == "paper" else {}
        settings = Settings.from_preset(**inherited | given)
        words = [_short_label(settings)]
        for key, value in given.items():
            if key not in ("method", "score"):
                shown = ("yes" if value else "no") if isinstance(value, bool) else value
                words.append(value if key == "preset" else f"{key}={shown}")
        return cls(" ".join(words), settings)


@dataclass(frozen=True)
class Scan:
    """One of the paper's methods at each strength of its regularisation."""

    base: Variant
    parameter: str
    """The field of `Settings` that changes."""
    values: tuple[float, ...]

    @property
    def settings(self) -> tuple[Settings, ...]:
        changes: list[dict[str, Any]] = [{self.parameter: value} for value in self.values]
        return tuple(replace(self.base.settings, **change) for change in changes)


@dataclass(frozen=True, kw_only=True)
class StudyPlan:
    """The paper's four methods at one x, any others, and the scans of regularisation."""

    x: float = Settings.x
    others: tuple[Variant, ...] = ()
    scan: bool = True
    options: ReadOptions = ReadOptions()  # noqa: RUF009
    rule: ContactRule = ContactRule()  # noqa: RUF009

    def __post_init__(self) -> None:
        Settings(x=self.x)

    @property
    def variants(self) -> tuple[Variant, ...]:
        """The methods that are compared, each once: the paper's come first."""
        paper = (Settings.from_preset(method=m, score=s, x=self.x) for m, s in _PAPER_METHODS)
        distinct = {settings: Variant(_short_label(settings), settings) for settings in paper}
        for variant in self.others:
            distinct.setdefault(variant.settings, variant)
        return tuple(distinct.values())

    @property
    def scans(self) -> tuple[Scan, ...]:
        if not self.scan:
            return ()
        di, _, cn, plm = self.variants[: len(_PAPER_METHODS)]
        return (
            Scan(di, "pseudocount", GRIDS["pseudocount"]),
            Scan(cn, "pseudocount", GRIDS["pseudocount"]),
            Scan(plm, "lambda_j", LAMBDA_JS),
        )

    @property
    def labels(self) -> dict[Settings, str]:
        """All the settings that are judged, each once, with a name for each."""
        labels = {variant.settings: variant.label for variant in self.variants}
        for scan in self.scans:
            for value, settings in zip(scan.values, scan.settings, strict=True):
                labels.setdefault(settings, f"{scan.base.label} {scan.parameter}={value:g}")
        return labels


def _short_label(settings: Settings) -> str:
    if settings.score == "mi":
        return "MI"
    return f"{METHOD_LABELS[settings.method]} {SCORE_LABELS[settings.score]}"
