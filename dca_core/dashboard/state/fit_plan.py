"""The state of the fit panel: which methods to fit, and the settings of each."""

from dataclasses import dataclass, replace
from typing import Any, Self, get_args

from dca_core.types.settings import Method, Preset, Settings

_ORDER: tuple[Method, ...] = ("mf", "plm-asym", "plm")
"""The quickest first, so that there is soon something to look at."""
_OF_BOTH = ("x", "gap_score")


@dataclass(frozen=True)
class FitPlan:
    methods: tuple[Method, ...]
    plm: Settings
    """For plmDCA, symmetric or not."""
    mf: Settings

    @classmethod
    def from_preset(cls, preset: Preset, methods: tuple[Method, ...] = ("plm", "mf")) -> Self:
        return cls(methods, Settings.from_preset(preset), Settings.from_preset(preset, method="mf"))

    @property
    def preset(self) -> Preset | None:
        """The preset that these settings equal, if any."""
        return next(
            (p for p in get_args(Preset) if self == self.from_preset(p, self.methods)), None
        )

    @property
    def settings(self) -> list[Settings]:
        return [self.settings_of(method) for method in _ORDER if method in self.methods]

    def settings_of(self, method: Method) -> Settings:
        return self.mf if method == "mf" else replace(self.plm, method=method)

    def value(self, name: str) -> Any:
        return getattr(self.mf if name == "pseudocount" else self.plm, name)

    def with_value(self, name: str, value: Any) -> Self:
        """Change a field of `Settings` for the methods that use it."""
        plm = self.plm if name == "pseudocount" else replace(self.plm, **{name: value})
        mf = replace(self.mf, **{name: value}) if name in (*_OF_BOTH, "pseudocount") else self.mf
        return replace(self, plm=plm, mf=mf)
