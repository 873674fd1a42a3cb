"""A report as one HTML file that needs no network."""

from collections.abc import Sequence
from dataclasses import dataclass

import jinja2
import pandas as pd
import plotly.graph_objects as go
from plotly.offline import get_plotlyjs

from dca_core.reports.facts import Facts

_TEMPLATES = jinja2.Environment(
    loader=jinja2.PackageLoader("dca_core.reports", "templates"),
    autoescape=True,
    undefined=jinja2.StrictUndefined,
    trim_blocks=True,
    lstrip_blocks=True,
)


@dataclass(frozen=True)
class Panel:
    """A figure with what a reader needs beside it."""

    name: str
    """Unique in its report, and fit for a file name."""
    title: str
    caption: str
    figure: go.Figure
    height: int = 420
    wide: bool = False
    """Whether it takes the page's whole width instead of half."""


@dataclass(frozen=True)
class Section:
    """A part of a report. All its text is plain, and escaped only where it is shown."""

    title: str
    text: str = ""
    facts: Facts = ()
    panels: Sequence[Panel] = ()
    table: pd.DataFrame | None = None
    """Shown as it is, so round it first."""
    code: str = ""


def render_page(
    title: str, headline: str, sections: Sequence[Section], warnings: Sequence[str] = ()
) -> str:
    page = _TEMPLATES.get_template("page.html").render(
        title=title,
        headline=headline,
        warnings=warnings,
        sections=sections,
        plotly=get_plotlyjs(),
        figure_json=_figure_json,
        cells=_cells,
        numeric=pd.api.types.is_numeric_dtype,
    )
    # A file name that is not valid text must not keep the report from being saved.
    return page.encode(errors="replace").decode()


def _figure_json(figure: go.Figure) -> str:
    """Without `<`, no name in a figure can end the script that holds it."""
    return figure.to_json().replace("<", "\\u003c")


def _cells(table: pd.DataFrame) -> list[tuple[str, ...]]:
    formats = number_formats(table)
    columns = (_column(table[name], formats.get(name, "%s")) for name in table.columns)
    return list(zip(*columns, strict=True))


def _column(values: pd.Series, form: str) -> list[str]:
    return ["" if pd.isna(value) else form % value for value in values]


def number_formats(table: pd.DataFrame) -> dict[str, str]:
    """For each column of rounded floats, the `%` format under which its numbers line up."""
    formats = {}
    for name in table.select_dtypes(float):
        known = table[name].dropna()
        decimals = next((d for d in range(6) if (known.round(d) == known).all()), 6)
        formats[str(name)] = f"%.{decimals}f"
    return formats
