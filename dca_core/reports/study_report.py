"""What a study shows: the same sections in its HTML report and on the dashboard."""

from collections.abc import Callable

import pandas as pd
import plotly.graph_objects as go

from dca_core.analysis.study import Study
from dca_core.figures import study as figures
from dca_core.io.tables import csv_text
from dca_core.reports.facts import Facts, counted, rule_text, settings_text, versions_text
from dca_core.reports.page import Panel, Section, render_page

FAMILIES_A_FIGURE = 28
"""More would no longer fit a page when the figure is saved."""


def study_report(study: Study) -> str:
    """One self-contained HTML page with the paper's figures across families."""
    failures = [f"{failed.name} is left out. {failed.error}" for failed in study.failures]
    if len(failures) > 3:
        failures = [f"{len(failures)} families failed and are left out: see Warnings."]
    return render_page(f"Study of {study.name}", headline(study), study_sections(study), failures)


STUDY_FILES: dict[str, Callable[[Study], bytes]] = {
    "study.csv": lambda study: csv_text(study.table()).encode(),
    "report.html": lambda study: study_report(study).encode(),
}


def headline(study: Study) -> str:
    summary = study.summary()
    complete = summary[summary["families"] == len(study.families)]
    rates = complete.sort_values("tp_rate_n", ascending=False)[["variant", "tp_rate_n"]]
    listed = ", ".join(f"{label} {rate:.3f}" for label, rate in rates.to_numpy())
    families = counted(len(study.families), "family", "families")
    return f"Mean TP rate of the top N pairs over {families}: {listed}."


def study_sections(study: Study) -> list[Section]:
    """The sections of a study in which at least one family gave results."""
    sections = [_overview(study), _families(study)]
    if study.plan.scans:
        sections.append(_scan(study))
    sections.append(_distances(study))
    notes = [(failed.name, f"Failed. {failed.error}") for failed in study.failures]
    notes += [(family.name, warning) for family in study.families for warning in family.warnings]
    if notes:
        sections.append(Section("Warnings", facts=notes))
    return [*sections, Section("Settings", facts=_settings(study))]


def _overview(study: Study) -> Section:
    names = {
        "variant": "Method",
        "tp_rate_half_n": "TP rate at N/2",
        "tp_rate_n": "at N",
        "tp_rate_2n": "at 2N",
        "perfect": "Contacts before the first false pair",
        "families": "Families",
    }
    table = study.summary().round(3).round({"perfect": 1}).rename(columns=names)
    mean = "The share of contacts among the p best-scored pairs, averaged over the families."
    perfect = "How far down its list each method stays without a mistake."
    panels = [
        Panel("mean_tp_rates", "Mean TP rates", mean, figures.mean_tp_rates(study), 380),
        Panel("perfect", "“Perfect” accuracy", perfect, figures.perfect_accuracy(study), 380),
    ]
    return Section("Methods", panels=panels, table=table)


def _families(study: Study) -> Section:
    rows = [
        {
            "Family": family.name,
            "N": family.n_columns,
            "B": family.n_sequences,
            "B_eff": round(family.b_eff, 1),
            "Chain": ", ".join(family.chains),
            "Mapped": family.mapped_columns,
        }
        | {
            variant.label: family.outcomes[variant.settings].tp_rate(family.n_columns)
            for variant in study.plan.variants
            if variant.settings in family.outcomes
        }
        for family in study.families
    ]
    caption = (
        f"Sorted by B_eff at x = {study.plan.x:g}. The dotted line is at p = N, where the table "
        "gives each method's TP rate. N counts columns, and B distinct sequences."
    )
    panels: list[Panel] = []
    for start in range(0, len(study.families), FAMILIES_A_FIGURE):
        figure = figures.family_tp_rates(study, study.families[start : start + FAMILIES_A_FIGURE])
        words = ("TP rates", caption) if not start else ("TP rates", "Continued.")
        panels.append(_wide(f"family_tp_rates_{len(panels) + 1}", *words, figure))
    return Section("Families", panels=panels, table=pd.DataFrame(rows).round(3))


def _scan(study: Study) -> Section:
    best = []
    for scan in study.plan.scans:
        means = figures.scan_rates(study, scan).mean(axis=1)
        best.append(f"{scan.base.label} at {scan.values[means.argmax()]:g} ({means.max():.3f})")
    caption = (
        "Grey lines are families, the thick line is their mean, and the dotted line is the "
        f"paper's choice. The highest means here: {', '.join(best)}."
    )
    figure = figures.regularisation_scan(study)
    return Section("Regularisation", panels=[_wide("scan", "The scan", caption, figure)])


def _distances(study: Study) -> Section:
    cutoff = f"The dotted line is the cutoff, {study.plan.rule.cutoff:g} Å."
    scores = f"All pairs of all families, darker where they crowd. {cutoff}"
    pooled = f"Pooled over the families. {cutoff}"
    histograms = figures.pooled_distances(study)
    panels = [
        _wide("scores", "Score against distance", scores, figures.pooled_score_distance(study)),
        Panel("distances", "Distances in the structures", pooled, histograms, 340, wide=True),
    ]
    return Section("Distances", panels=panels)


def _settings(study: Study) -> Facts:
    plan = study.plan
    reading = (
        f"columns {plan.options.columns}; gaps up to {plan.options.max_row_gaps:.0%} of a sequence "
        f"and {plan.options.max_column_gaps:.0%} of a column"
    )
    return [
        *((variant.label, settings_text(variant.settings)) for variant in plan.variants),
        ("Contacts", rule_text(plan.rule)),
        ("Reading", reading),
        ("Versions", versions_text()),
    ]


def _wide(name: str, title: str, caption: str, figure: go.Figure) -> Panel:
    return Panel(name, title, caption, figure, figure.layout.height, wide=True)
