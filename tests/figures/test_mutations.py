import numpy as np
import pytest

from dca_core.analysis.mutations import mutant_effects
from dca_core.figures.mutations import MAX_POINTS, effect_scatter, substitution_map
from tests.analysis.test_mutations import PROTEIN, TWO_CHAINS, random_run


@pytest.mark.parametrize("text", [PROTEIN, TWO_CHAINS, b">ref\nAC-GU\n>b\nAGGUC\n"])
def test_each_cell_shows_the_effect_of_the_mutant_that_it_names(text):
    run = random_run(text)
    heat, wild_type = substitution_map(run).data
    names = [cell.split("</b>")[0].removeprefix("<b>") for row in heat.text for cell in row]
    assert heat.z.ravel() == pytest.approx(mutant_effects(run, names), abs=1e-5)
    assert len(set(heat.x)) == len(heat.x)
    assert "".join(wild_type.y) == run.alignment.reference_sequence.replace("-", "")


def test_the_scatter_leaves_out_missing_values_and_keeps_names_as_text():
    effects, measured = np.array([1, 2, np.nan, 3.0]), np.array([3, 2, 5, 1.0])
    figure = effect_scatter(["<b>", "A1C", "A1D", "A1E"], effects, measured, "<i>k</i>")
    assert list(figure.data[0].text) == ["&lt;b&gt;", "A1C", "A1E"]
    assert figure.layout.yaxis.title.text == "&lt;i&gt;k&lt;/i&gt;"
    assert figure.layout.annotations[0].text == "Spearman's ρ = -1.00 over 3 mutants"


def test_a_large_scan_is_drawn_as_shading():
    values = np.arange(MAX_POINTS + 1.0)
    assert effect_scatter(["A1G"] * len(values), values, values).data[0].type == "heatmap"
