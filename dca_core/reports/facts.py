"""Inputs and settings in words, for the terminal and the reports."""

import platform
from collections.abc import Sequence
from importlib.metadata import version

from dca_core.types.alignment import Alignment
from dca_core.types.mapping import Mapping
from dca_core.types.settings import METHOD_LABELS, SCORE_LABELS, ContactRule, Settings
from dca_core.version import __version__

Facts = Sequence[tuple[str, str]]
"""Names with their values, both plain text."""

_LIBRARIES = ("numpy", "scipy", "numba", "biopython", "gemmi")


def alignment_facts(alignment: Alignment, b_eff: float, x: float) -> Facts:
    report, n = alignment.report, alignment.n_columns
    dropped_rows = {"duplicates": report.duplicates} | report.dropped_rows
    columns = f"N = {n}"
    if len(alignment.chain_lengths) > 1:
        columns += f", in chains of {' and '.join(map(str, alignment.chain_lengths))}"
    facts = [
        ("Alignment", f"{alignment.name} ({report.format}, {alignment.alphabet.name})"),
        ("Sequences", f"B = {alignment.n_sequences:,} of {report.sequences_read:,} read"),
        ("Sequences dropped", _counts(dropped_rows)),
        ("Paired sequences", "" if report.paired_rows is None else f"{report.paired_rows:,}"),
        ("Columns", columns),
        ("Columns dropped", _counts(report.dropped_columns)),
        ("Letters as gaps", _counts(report.letters_as_gaps)),
        ("Reference", alignment.names[alignment.reference]),
        ("Depth", f"B_eff = {b_eff:,.2f} at x = {x:g}, or {b_eff / n:,.1f} a column"),
    ]
    return [(name, value) for name, value in facts if value]


def mapping_facts(alignment: Alignment, mapping: Mapping | None) -> Facts:
    if mapping is None:
        return []
    covered = f"{mapping.mapped_columns} of {alignment.n_columns} columns mapped"
    facts = [("Structure", f"{mapping.structure.name}: {covered}")]
    for part in mapping.parts:
        mapped = part.residues[part.residues >= 0]
        span = f"{part.chain.label(mapped.min())} to {part.chain.label(mapped.max())}"
        match = f"{part.identity:.0%} identical to {alignment.names[part.row]}"
        name = f"Chain {part.chain.name}".strip()
        facts.append((name, f"residues {span}, {part.coverage:.0%} of its columns, {match}"))
    return facts


def settings_text(settings: Settings, lambda_j: float | None = None) -> str:
    """Every setting that counts. `lambda_j` is the number that a scaled λ_J came to."""
    words = [METHOD_LABELS[settings.method], f"score {SCORE_LABELS[settings.score]}"]
    words += ["gap left out of the norm"] * (not settings.gap_score) + [f"x = {settings.x:g}"]
    if settings.method == "mf" or settings.score in ("di", "cdi"):
        words.append(f"pseudocount λ = {settings.pseudocount:g} B_eff")
    if settings.method != "mf":
        scaled = "scaled by length and depth" + (f" to {lambda_j:.4g}" if lambda_j else "")
        words.append(f"λ_h = {settings.lambda_h:g}")
        words.append(f"λ_J {scaled if settings.lambda_j is None else f'= {settings.lambda_j:g}'}")
        words += ["gaps as missing data"] * settings.gaps_missing + ["tight"] * settings.tight
    return ", ".join(words)


def rule_text(rule: ContactRule) -> str:
    atoms = "closest heavy atoms" if rule.atoms == "heavy" else "Cβ atoms"
    return f"{atoms} under {rule.cutoff:g} Å, with j − i ≥ {rule.min_separation} within a chain"


def versions() -> dict[str, str]:
    """Of the software that the numbers depend on."""
    found = {"dca-explorer": __version__, "python": platform.python_version()}
    return found | {name: version(name) for name in _LIBRARIES}


def versions_text() -> str:
    return ", ".join(f"{name} {number}" for name, number in versions().items())


def counted(count: int, one: str, many: str = "") -> str:
    return f"{count:,} {one if count == 1 else many or one + 's'}"


def _counts(counts: dict[str, int]) -> str:
    return ", ".join(f"{reason}: {count:,}" for reason, count in counts.items() if count)
