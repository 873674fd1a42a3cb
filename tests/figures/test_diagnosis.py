import numpy as np
import pytest

from dca_core.analysis.diagnosis import diagnose
from dca_core.analysis.diagnosis.pair import pair_evidence
from dca_core.errors import UnavailableScoreError
from dca_core.figures.diagnosis import cause_summary
from dca_core.figures.pair_evidence import compositions, coupling_matrix, observed_expected
from dca_core.types.alphabet import PROTEIN, RNA
from tests.analysis.test_diagnosis import PAIR, fit, imported, make_states


@pytest.fixture(scope="module", params=[PROTEIN, RNA], ids=["protein", "rna"])
def run(request):
    return fit(make_states(q=request.param.q), alphabet=request.param, method="mf", score="cn")


def test_the_summary_draws_its_table_and_says_what_cannot_apply(run):
    diagnosis = diagnose(run, top=30)
    summary, figure = diagnosis.summary().set_index("cause"), cause_summary(diagnosis)
    traces = {trace.name: dict(zip(trace.y, trace.x, strict=True)) for trace in figure.data}
    assert sum(traces["main cause"].values()) == diagnosis.predictions.false.sum()
    assert traces["true"] == summary["true_share"].dropna().to_dict()
    assert traces["false"] == summary["false_share"].dropna().drop("unexplained").to_dict()
    notes = {note.y: note.text for note in figure.layout.annotations}
    assert notes == {"just past the cutoff": "cannot apply to a true pair"}
    assert "<b>within the noise</b>" in figure.layout.yaxis.ticktext


def test_without_a_structure_the_summary_shows_the_predictions_alone(run):
    (trace,) = cause_summary(diagnose(run.with_mapping(None))).data
    assert trace.name == "predicted"
    assert "no sign" in trace.y


def test_the_pairs_figures_label_each_value_with_its_states(run):
    pair, letters = pair_evidence(run, *PAIR), run.alignment.alphabet.letters
    a, b = np.unravel_index(pair.coupling.argmax(), pair.coupling.shape)
    heat = coupling_matrix(pair).data[0]
    assert heat.z[heat.y.index(letters[a]), heat.x.index(letters[b])] == pair.coupling.max()
    more = observed_expected(pair).data[0]
    at = list(more.text).index(f"{letters[a]}·{letters[b]}")
    assert (more.x[at] ** 2, more.y[at] ** 2) == pytest.approx(
        (pair.expected[a, b], pair.observed[a, b])
    )
    for bars, column, state in zip(compositions(pair).data, PAIR, (a, b), strict=True):
        expected = run.score_book.frequencies[column, state]
        assert bars.y[bars.x.index(letters[state])] == pytest.approx(expected)


def test_imported_scores_have_no_coupling_matrix(run):
    with pytest.raises(UnavailableScoreError):
        coupling_matrix(pair_evidence(imported(run), *PAIR))
