"""The command line that repeats a run."""

import shlex
from dataclasses import asdict
from typing import Any, get_args

import numpy as np

from dca_core.analysis.run import Run
from dca_core.errors import InputError
from dca_core.structure.mapping import map_structure
from dca_core.types.alignment import Alignment, ReadOptions
from dca_core.types.mapping import Mapping
from dca_core.types.settings import ContactRule, Preset, Settings

_SWITCHES = {
    ("gap_score", True): "--gap-score",
    ("gap_score", False): "--no-gap-score",
    ("gaps_missing", True): "--gaps-missing",
    ("gaps_missing", False): "--gap-state",
    ("tight", True): "--tight",
}
Given = dict[str, Any]
"""Values of the command's options by name, with `alignment` for its argument."""


def repeat_run(run: Run, settings: Settings, rule: ContactRule, given: Given) -> str:
    """A POSIX shell line that gives the run's pairs under these settings and this rule.

    A run knows only its files' names. Paths or identifiers that are `given` replace them.
    """
    choices: Given = {}
    if run.mapping:
        choices["structure"] = run.mapping.structure.name
        choices |= _mapping_choices(run.alignment, run.mapping)
    if run.imported:
        choices["import_scores"] = run.imported.name
    else:
        choices |= _settings_choices(settings)
    return _command("run", run.alignment, choices | _changes(rule, ContactRule()), given)


def repeat_mutate(run: Run, given: Given) -> str:
    """The same for the effects of the table that is `given` as `mutants`."""
    choices = _settings_choices(run.settings)
    del choices["score"]
    return _command("mutate", run.alignment, choices, given)


def _command(name: str, alignment: Alignment, choices: Given, given: Given) -> str:
    choices = choices | _changes(alignment.report.options, ReadOptions())
    choices |= {key: value for key, value in given.items() if value is not None}
    source = choices.pop("alignment", alignment.name)
    source = f"./{source}" if source.startswith("-") else source
    return shlex.join(["dcax", name, source, *_flags(choices), "--out", "repeat"])


def _settings_choices(settings: Settings) -> dict[str, Any]:
    """The fewest flags, from whichever preset is nearer."""
    named = {"method": settings.method, "score": settings.score}
    candidates = []
    for preset in get_args(Preset):
        changes = _changes(settings, Settings.from_preset(preset, **named))
        # No flag asks for a scaled λ_J: only a preset gives it.
        if None not in changes.values():
            candidates.append({"preset": preset} | named | changes)
    return min(candidates, key=len)


def _mapping_choices(alignment: Alignment, mapping: Mapping) -> dict[str, Any]:
    """The chains, and the row too if the mapping would not come out the same without it."""
    chains = [part.chain.name for part in mapping.parts]
    choices: dict[str, Any] = {"chain": ",".join(chains)} if any(chains) else {}
    try:
        unaided = map_structure(alignment, mapping.structure, chains=chains).parts
        pairs = zip(unaided, mapping.parts, strict=True)
        if all(a.row == b.row and np.array_equal(a.residues, b.residues) for a, b in pairs):
            return choices
    except InputError:
        pass
    row = mapping.parts[0].row
    name = alignment.names[row]
    return choices | {"map_through": name if alignment.names.index(name) == row else row + 1}


def _changes(value: Any, default: Any) -> dict[str, Any]:
    usual = asdict(default)
    return {name: found for name, found in asdict(value).items() if found != usual[name]}


def _flags(choices: dict[str, Any]) -> list[str]:
    words = []
    for name, value in choices.items():
        if isinstance(value, bool):
            words.append(_SWITCHES[name, value])
        else:
            text = "-".join(map(str, value)) if isinstance(value, tuple) else str(value)
            words += ["-x" if name == "x" else "--" + name.replace("_", "-"), text]
    return words
