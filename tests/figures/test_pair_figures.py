from dataclasses import replace

import numpy as np
import pytest

from dca_core.analysis.pipeline import Pipeline
from dca_core.errors import InputError
from dca_core.figures.circle_plot import circle_plot
from dca_core.figures.contact_map import contact_map
from dca_core.figures.coupling_scatter import coupling_scatter
from dca_core.figures.distance_histograms import distance_histograms
from dca_core.figures.score_distance import score_distance
from dca_core.figures.score_rank import score_rank
from dca_core.figures.score_scatter import score_scatter
from dca_core.figures.structure_view import structure_view
from dca_core.figures.tp_rates import tp_rates
from dca_core.io.alignments import read_alignment
from dca_core.io.structures import read_structure
from dca_core.scoring.gauge import zero_sum
from dca_core.structure.mapping import map_structure
from dca_core.types.alignment import Alignment
from dca_core.types.settings import Settings
from tests.made_up_family import write_family

LINKED = [contact_map, circle_plot, score_distance, score_rank, structure_view]


@pytest.fixture(scope="module")
def files(tmp_path_factory):
    return write_family(tmp_path_factory.mktemp("figures"))


@pytest.fixture(scope="module")
def run(files):
    alignment = read_alignment(files.alignment)
    mapping = map_structure(alignment, read_structure(files.structure))
    return Pipeline(alignment).fit(Settings(), mapping=mapping)


def named(figure, name):
    return [trace for trace in figure.data if trace.name == name]


def pairs_of(trace):
    return set(map(tuple, trace.customdata.tolist()))


@pytest.mark.parametrize("draw", LINKED)
def test_true_and_false_pairs_differ_in_colour_and_shape(draw, run, files):
    figure = draw(run.ranking(), top=11)
    true, false = named(figure, "true")[0], named(figure, "false")[0]
    assert (pairs_of(true), pairs_of(false)) == (set(files.true), set(files.false))
    assert true.marker.symbol != false.marker.symbol
    assert true.marker.color != false.marker.color


@pytest.mark.parametrize("draw", LINKED)
def test_base_pairs_are_set_apart(draw, run, files):
    figure = draw(run.ranking(), top=11, base_pairs=set(files.true[:2]))
    assert pairs_of(named(figure, "base pair")[0]) == set(files.true[:2])
    assert pairs_of(named(figure, "tertiary")[0]) == set(files.true[2:])


@pytest.mark.parametrize("draw", LINKED)
def test_an_unmapped_pair_can_be_selected_and_an_empty_ranking_drawn(draw, run):
    (part,) = run.mapping.parts
    part = replace(part, residues=np.where(np.arange(40) < 3, -1, part.residues))
    ranking = run.with_mapping(replace(run.mapping, parts=(part,))).ranking()
    assert (0, 39) not in pairs_of(named(draw(ranking, selected=(0, 39)), "true")[0])
    assert named(draw(ranking[:0], selected=(0, 39)), "selected")


def test_the_map_has_one_ranking_in_each_triangle(run):
    figure = contact_map(run.ranking()[:3], run.ranking()[3:8])
    upper, lower = named(figure, "true")
    assert (upper.x > upper.y).all()
    assert (lower.x < lower.y).all()
    assert np.array_equal(np.column_stack([upper.y, upper.x]), upper.customdata + 1)
    assert np.array_equal(named(figure, "native")[0].z > 0, run.distances() < 8.5)
    assert not pairs_of(upper) & pairs_of(lower)


def test_one_map_refuses_runs_of_different_lengths(run):
    short = Alignment.from_states(run.alignment.states[:, :9])
    with pytest.raises(InputError, match="40 and 9 columns"):
        contact_map(run.ranking(), replace(run.ranking(), alignment=short))


def test_names_stay_text(run):
    (part,) = run.mapping.parts
    part = replace(part, chain=replace(part.chain, name="<i>"))
    ranking = run.with_mapping(replace(run.mapping, parts=(part,))).ranking()
    ranking = replace(ranking, run_label="<i>%{x}$")
    figures = [draw(ranking, selected=(0, 39)) for draw in LINKED]
    for figure in (*figures, tp_rates([ranking]), score_scatter(ranking, ranking)):
        text = repr(figure.to_dict())
        assert "&lt;i&gt;" in text
        assert "<i>" not in text
        assert "%{x}$" not in text


def test_the_curve_is_the_rankings_tp_rate(run):
    ranking = run.ranking()
    assert tp_rates([ranking]).data[0].y == pytest.approx(ranking.tp_rates()[:120])


def test_histograms_count_each_pair_once(run):
    counts = [trace.y.sum() for trace in distance_histograms(run.ranking()).data]
    assert counts == [40 * 39 / 2, 36 * 35 / 2, 26 * 25 / 2]


def test_couplings_are_split_by_gap_state(run):
    couplings = zero_sum(run.model).couplings
    residues, _, gaps = coupling_scatter(run, run).data
    cell = float(np.abs(couplings).max()) / 55
    assert np.array_equal(residues.x, residues.y)
    assert residues.x.max() == pytest.approx(couplings[:, 1:, 1:].max(), abs=cell)
    assert gaps.x.max() == pytest.approx(couplings[:, 0, 0].max(), abs=cell)


def test_the_backbone_is_not_drawn_across_a_break(run):
    (part,) = run.mapping.parts
    moved = part.chain.coordinates + 50 * (part.chain.atom_residues >= 30)[:, None]
    part = replace(part, chain=replace(part.chain, coordinates=moved))
    ranking = run.with_mapping(replace(run.mapping, parts=(part,))).ranking()
    (backbone,) = named(structure_view(ranking), "backbone")
    assert np.nanmax(np.abs(np.diff(backbone.x))) < 2
