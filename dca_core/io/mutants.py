"""Tables of mutants, with whatever was measured for them."""

import numpy as np
import pandas as pd

from dca_core.errors import InputError
from dca_core.io.source import Source, source_name
from dca_core.io.tables import read_table
from dca_core.types.arrays import Floats

_NO_VALUE = {"", "-", "?", "na", "n/a", "nan", "nd", "n.d.", "none", "null"}


def read_mutants(source: Source, *, name: str | None = None) -> pd.DataFrame:
    """A table with a column `mutant`, such as `A42G` or `A42G:T50S`. Every cell stays text."""
    frame = read_table(source, required=["mutant"], name=name)
    if not frame["mutant"].any():
        raise InputError(
            f"{source_name(source, name, 'table')}: The column mutant is empty. "
            "Give one mutant a row, such as A42G or A42G:T50S."
        )
    return frame


def measurements(frame: pd.DataFrame) -> dict[str, Floats]:
    """The columns that mostly hold numbers, by name; NaN where a cell holds none."""
    found = {}
    for label in frame.columns.drop("mutant"):
        cells = frame[label].astype(str).str.removesuffix("%")
        values = pd.to_numeric(cells, errors="coerce").to_numpy(dtype=float)
        # A spreadsheet writes its errors as #N/A, #DIV/0! and the like.
        blank = cells.str.lower().isin(_NO_VALUE) | cells.str.startswith("#")
        if 2 * np.isfinite(values).sum() > (~blank).sum():
            found[label] = np.where(np.isfinite(values), values, np.nan)
    return found


def with_effects(frame: pd.DataFrame, effects: Floats) -> pd.DataFrame:
    """The table with a last column `effect`. One that it already had is kept as `effect_input`."""
    kept = "effect_input"
    while kept in frame.columns:
        kept += "_input"
    return frame.rename(columns={"effect": kept}).assign(effect=effects)
