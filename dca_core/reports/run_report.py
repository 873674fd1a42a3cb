"""The report of one run: its figures, its best pairs, and how to repeat it."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd

from dca_core.analysis.diagnosis import diagnose
from dca_core.analysis.ranking import Ranking
from dca_core.analysis.run import Run
from dca_core.figures.circle_plot import circle_plot
from dca_core.figures.contact_map import contact_map
from dca_core.figures.diagnosis import cause_summary
from dca_core.figures.marks import top_pairs
from dca_core.figures.score_distance import score_distance
from dca_core.figures.tp_rates import tp_rates
from dca_core.reports import facts
from dca_core.reports.page import Panel, Section, render_page
from dca_core.reports.repeat import Given, repeat_run
from dca_core.reports.summary import headline
from dca_core.structure.base_pairs import base_pairs
from dca_core.types.mapping import Mapping
from dca_core.types.settings import SCORE_LABELS, Settings

_HEADINGS = {
    "rank": "Rank",
    "i": "Column i",
    "j": "Column j",
    "chain_i": "Chain of i",
    "chain_j": "Chain of j",
    "reference_i": "Reference i",
    "reference_j": "Reference j",
    "structure_i": "Structure i",
    "structure_j": "Structure j",
    "score": "Score",
    "distance": "Distance (Å)",
    "contact": "Contact",
    "cause": "Likely cause",
    "evidence": "Evidence",
}
_TOP_BETWEEN_CHAINS = 30


def run_report(run: Run, ranking: Ranking | None = None, *, top: int | None = None) -> str:
    """One self-contained HTML page on the `top` pairs (N by default) of a ranking of the run."""
    ranking = run.ranking() if ranking is None else ranking
    return render_run(run, ranking, run_sections(run, ranking, top), {"top": top})


def render_run(run: Run, ranking: Ranking, sections: Sequence[Section], given: Given) -> str:
    """The page of `run_sections`, whose command to repeat it holds the options `given`."""
    settings = _settings_of(run, ranking)
    command = repeat_run(run, settings, ranking.rule, given)
    about = method_section(run, settings, command, [("Contacts", facts.rule_text(ranking.rule))])
    title = f"{run.alignment.name}: {ranking.label}"
    return render_page(title, headline(ranking, given["top"]), [*sections, about], run.warnings)


def run_sections(
    run: Run, ranking: Ranking, top: int | None, others: Sequence[Mapping] = ()
) -> list[Section]:
    """`others` are mappings to further structures, which may explain false positives."""
    shown = top_pairs(ranking, top)
    sections = [
        Section("Figures", panels=_panels(ranking, len(shown))),
        _pairs("Top pairs", shown),
    ]
    if ranking.between_chains.any():
        between = ranking[ranking.between_chains]
        sections.append(_pairs("Between chains", between[:_TOP_BETWEEN_CHAINS]))
    if shown.false.any():
        sections.append(_false_positives(run, ranking, len(shown), others))
    return sections


def method_section(run: Run, settings: Settings, command: str, more: facts.Facts = ()) -> Section:
    method = facts.settings_text(settings, run.lambda_j)
    if run.imported:
        method = f"scores imported from {run.imported.name} ({run.imported.format})"
    about = [
        ("Method", method + ("" if run.converged else "; not converged")),
        *more,
        *facts.alignment_facts(run.alignment, run.b_eff, settings.x),
        *facts.mapping_facts(run.alignment, run.mapping),
        ("Versions", facts.versions_text()),
    ]
    text = "To repeat this run, give this command in the folder that its paths start from:"
    return Section("Inputs and settings", text=text, code=command, facts=about)


def _settings_of(run: Run, ranking: Ranking) -> Settings:
    """The run's settings, with the score that the ranking was made by."""
    scores: dict[str, Any] = {label: score for score, label in SCORE_LABELS.items()}
    if run.imported:
        return run.settings
    score = scores[ranking.score_label]
    as_fitted = np.array_equal(run.scores(score), ranking.score_matrix, equal_nan=True)
    return replace(run.settings, score=score, gap_score=run.settings.gap_score == as_fitted)


def _panels(ranking: Ranking, top: int) -> list[Panel]:
    paired = base_pairs(ranking.alignment, ranking.mapping)
    over = ", over the structure's contacts in grey" if ranking.mapping else ""
    panels = [
        Panel(
            "contact_map",
            "Contact map",
            f"The top {top} pairs{over}.",
            contact_map(ranking, top=top, base_pairs=paired),
            500,
        ),
        Panel(
            "circle_plot",
            "Circle plot",
            "The same pairs, with the columns around a ring.",
            circle_plot(ranking, top=top, base_pairs=paired),
            500,
        ),
    ]
    if ranking.unknown.all():
        return panels
    curves = {"all pairs": ranking}
    if ranking.between_chains.any():
        curves["between chains"] = ranking[ranking.between_chains]
    return [
        *panels,
        Panel(
            "score_distance",
            "Score against distance",
            "Other pairs are grey, and the dotted line is the cutoff.",
            score_distance(ranking, top=top, base_pairs=paired),
        ),
        Panel(
            "tp_rates",
            "TP rate",
            f"The share of contacts among the top p. The dotted line is at p = {top}.",
            tp_rates(list(curves.values()), top=top, names=list(curves)),
        ),
    ]


def _pairs(title: str, shown: Ranking) -> Section:
    table = shown.table().assign(rank=range(1, len(shown) + 1))
    table["contact"] = table["contact"].map({True: "yes", False: "no"}, na_action="ignore")
    if shown.mapping is None:
        table = table.drop(columns=["structure_i", "structure_j", "distance", "contact"])
    return Section(title, table=_readable(table))


def _false_positives(run: Run, ranking: Ranking, top: int, others: Sequence[Mapping]) -> Section:
    diagnosis = diagnose(run, ranking, top=top, others=others)
    caption = "A sign that is as common among the true pairs explains little."
    panel = Panel("causes", "Signs of each cause", caption, cause_summary(diagnosis), 340, True)
    kept = ["rank", "i", "j", "structure_i", "structure_j", "distance", "cause", "evidence"]
    table = _readable(diagnosis.false_positives()[kept])
    return Section("False positives", panels=[panel], table=table)


def _readable(table: pd.DataFrame) -> pd.DataFrame:
    ordered = table[[name for name in _HEADINGS if name in table]]
    return (
        ordered.astype({n: float for n in ("score", "distance") if n in table})
        .round({"score": 4, "distance": 1})
        .rename(columns=_HEADINGS)
    )
