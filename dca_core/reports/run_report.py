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

_ENDS = {"Columns": "", "Chains": "chain_", "Reference": "reference_", "Structure": "structure_"}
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
            "Other pairs are grey; the line is the cutoff.",
            score_distance(ranking, top=top, base_pairs=paired),
        ),
        Panel(
            "tp_rates",
            "TP rate",
            f"The share of contacts among the top p. The line is at p = {top}.",
            tp_rates(list(curves.values()), top=top, names=list(curves)),
        ),
    ]


def _pairs(title: str, shown: Ranking) -> Section:
    table = _readable(shown.table().assign(rank=range(1, len(shown) + 1)))
    if shown.mapping:
        table["Contact"] = np.select([shown.true, shown.false], ["yes", "no"], "unknown")
    return Section(title, table=table)


def _false_positives(run: Run, ranking: Ranking, top: int, others: Sequence[Mapping]) -> Section:
    diagnosis = diagnose(run, ranking, top=top, others=others)
    caption = (
        "Left, the main cause of each false pair. Right, how often each sign appears: one that is "
        "as common among the true pairs, or among other non-contacts, explains little."
    )
    panel = Panel("causes", "Likely causes", caption, cause_summary(diagnosis), 340, wide=True)
    false = diagnosis.false_positives()
    pairs = _readable(false).drop(columns="Score")
    table = pairs.assign(Cause=false["cause"], Evidence=false["evidence"])
    return Section("False positives", panels=[panel], table=table)


def _readable(pairs: pd.DataFrame) -> pd.DataFrame:
    """A table of ranked pairs, with both ends of a pair in one cell."""
    table = pd.DataFrame({"Rank": pairs["rank"]})
    for heading, stem in _ENDS.items():
        if f"{stem}i" in pairs and pairs[f"{stem}i"].any():
            first, second = (pairs[stem + end].astype(str).replace("", "none") for end in "ij")
            table[heading] = first + ",\u00a0" + second
    table["Score"] = pairs["score"].round(4)
    if "Structure" in table:
        table["Distance (Å)"] = pairs["distance"].round(1)
    return table
