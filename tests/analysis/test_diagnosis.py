"""Each cause is planted at the false pair (5, 25) of a made-up family, and is absent without."""

from dataclasses import replace

import numpy as np
import pytest

from dca_core.analysis.diagnosis import diagnose
from dca_core.analysis.diagnosis.signs import CAUSES
from dca_core.analysis.pipeline import Pipeline
from dca_core.analysis.run import ImportedScores
from dca_core.errors import InputError
from dca_core.io.alignments import read_alignment
from dca_core.io.structures import read_structure
from dca_core.structure.mapping import map_structure
from dca_core.types.alignment import Alignment, ReadOptions
from dca_core.types.alphabet import PROTEIN, RNA
from dca_core.types.mapping import ChainMapping, Mapping
from dca_core.types.settings import ContactRule, Settings
from dca_core.types.structure import Chain, Structure

N, ROWS = 40, 800
PAIR = (5, 25)
TRUE = [(0, 39), (2, 37), (10, 32), (12, 30), (14, 35), (8, 20)]
TOP = len(TRUE) + 1


def make_states(coupled=(), *, plain=False, q=21):
    """Columns of four letters. The second of each coupled pair copies the first at that rate."""
    rng = np.random.default_rng(0)
    choices = rng.integers(0, 4, (ROWS, N))
    for i, j, rate in [*((i, j, 0.8) for i, j in TRUE), *[(*PAIR, 0.6)] * (not plain), *coupled]:
        choices[:, j] = np.where(rng.random(ROWS) < rate, choices[:, i], choices[:, j])
    letters = np.array([rng.permutation(np.arange(1, q))[:4] for _ in range(N)])
    return letters[np.arange(N), choices]


def make_chain(alignment, moves=(), *, name="A", shift=0.0):
    """Residues 30 Å apart on a line. A move (i, j, d) puts residue j at d Å from residue i."""
    points = np.column_stack([30.0 * np.arange(N), np.zeros(N), np.full(N, shift)])
    for i, j, distance in [*((i, j, 4) for i, j in TRUE), *moves]:
        points[j] = (30.0 * i, distance, 0) if shift and (i, j) not in TRUE else points[i]
        points[j, 1] = distance
    return Chain(
        name=name,
        alphabet=alignment.alphabet,
        sequence=alignment.reference_sequence,
        numbers=np.arange(1, N + 1),
        insertion_codes=("",) * N,
        atom_residues=np.arange(N),
        atom_names=np.array(["CA"] * N),
        coordinates=points,
    )


def make_mapping(*models, name="made.pdb"):
    part = ChainMapping(chain=models[0][0], residues=np.arange(N), row=0, identity=1.0)
    return Mapping(structure=Structure(name=name, models=models), parts=(part,))


def fit(states, moves=(), alphabet=PROTEIN, **settings):
    alignment = Alignment.from_states(states, alphabet)
    mapping = make_mapping((make_chain(alignment, moves),))
    return Pipeline(alignment, threads=1).fit(Settings.from_preset(**settings), mapping=mapping)


def imported(run, matrix=None):
    scores = ImportedScores(name="x", format="x", matrix=run.scores() if matrix is None else matrix)
    return replace(run, model=None, imported=scores)


def placed(run, *moves):
    return run.with_mapping(make_mapping((make_chain(run.alignment, moves),)))


def verdict(run, top=TOP, **options):
    """The table's row for the planted pair."""
    table = diagnose(run, top=top, **options).table().set_index(["i", "j"])
    return table.loc[PAIR[0] + 1, PAIR[1] + 1]


def sign(run, name, top=TOP, **options):
    return diagnose(run, top=top, **options).findings(*PAIR)[name].present


@pytest.fixture(scope="module")
def run():
    return fit(make_states())


def test_a_false_pair_without_any_sign_is_unexplained(run):
    diagnosis = diagnose(run, top=TOP)
    assert diagnosis.false_positives()[["i", "j", "cause", "signs"]].to_numpy().tolist() == [
        [6, 26, "unexplained", ""]
    ]
    assert set(diagnosis.table()["cause"]) == {"", "unexplained"}
    judged = [found.present for found in diagnosis.findings(*PAIR).values()]
    assert judged == [None] * 3 + [False] * (len(CAUSES) - 3)


def test_just_past_the_cutoff(run):
    row = verdict(placed(run, (*PAIR, 9.2)))
    assert row.cause == "just past the cutoff"
    assert "At 9.2 Å the pair is 0.7 Å past" in row.evidence
    assert verdict(placed(run, (*PAIR, 10.5))).cause == "unexplained"


def test_the_cutoff_is_that_of_the_ranking(run):
    moved = placed(run, (*PAIR, 12.5))
    ranking = moved.ranking(rule=ContactRule(cutoff=12))
    assert verdict(moved, ranking=ranking).cause == "just past the cutoff"


def test_next_to_a_contact(run):
    row = verdict(placed(run, (5, 26, 4.0)))
    assert row.cause == "next to a contact"
    assert "(6, 27) is a contact at 4.0 Å" in row.evidence
    assert verdict(placed(run, (5, 27, 4.0))).cause == "unexplained"


@pytest.mark.parametrize(("distance", "touches"), [(3.5, True), (12.0, False)])
class TestContactsElsewhere:
    def test_between_copies(self, run, distance, touches):
        copy = make_chain(run.alignment, [(*PAIR, distance)], name="B", shift=100.0)
        dimer = run.with_mapping(make_mapping((make_chain(run.alignment), copy)))
        assert sign(dimer, "contact between copies") is touches
        assert verdict(dimer).cause == ("contact between copies" if touches else "unexplained")

    def test_in_another_model(self, run, distance, touches):
        second = make_chain(run.alignment, [(*PAIR, distance)])
        ensemble = run.with_mapping(make_mapping((make_chain(run.alignment),), (second,)))
        assert sign(ensemble, "contact in another model") is touches

    def test_in_a_second_structure(self, run, distance, touches):
        other = make_mapping((make_chain(run.alignment, [(*PAIR, distance)]),), name="open.pdb")
        found = diagnose(run, others=[run.mapping, other]).findings(*PAIR)
        assert found["contact in a second structure"].present is touches
        assert f"in open.pdb: {distance:.1f} Å" in found["contact in a second structure"].evidence


@pytest.mark.parametrize("alphabet", [PROTEIN, RNA], ids=["protein", "rna"])
@pytest.mark.parametrize("method", ["plm", "mf"])
def test_driven_by_gaps(alphabet, method):
    shared = make_states(plain=True, q=alphabet.q)
    shared[1::3, PAIR] = 0
    planted = fit(shared, alphabet=alphabet, method=method)
    assert verdict(planted).cause == verdict(imported(planted)).cause == "driven by gaps"

    unrelated = make_states(q=alphabet.q)
    unrelated[1::3, PAIR[0]] = unrelated[1::4, PAIR[1]] = 0
    gappy = fit(unrelated, alphabet=alphabet, method=method)
    assert sign(gappy, "driven by gaps") is sign(imported(gappy), "driven by gaps") is False


def test_biased_column():
    states = make_states(plain=True)
    states[:, PAIR] = 1
    states[1::14, PAIR] = 2
    row = verdict(fit(states))
    assert row.cause == "biased column"
    assert "is 93% A" in row.evidence


def hub_scores(run, partners):
    scores = run.scores().copy()
    scores[PAIR[0], partners] = scores[partners, PAIR[0]] = scores[PAIR]
    return imported(run, scores)


def test_hub(run):
    planted = hub_scores(run, [16, 22, 28])
    row = verdict(planted, top=TOP + 3)
    assert row.cause == "hub"
    assert "in 3 other false pairs" in row.evidence
    assert sign(planted.with_mapping(None), "hub", top=TOP + 3)
    assert sign(hub_scores(run, [16, 22]), "hub", top=TOP + 2) is False


def test_a_pair_does_not_make_its_own_hub(run):
    """Or the sign would be more common among false pairs by its very definition."""
    planted = hub_scores(run, [16, 22])
    as_true = placed(planted, (*PAIR, 4.0))
    evidence = [diagnose(r, top=TOP + 2).findings(*PAIR)["hub"] for r in (planted, as_true)]
    assert evidence[0] == evidence[1]


def test_indirect():
    states = make_states([(5, 17, 0.8), (17, 25, 0.8)], plain=True)
    chain = fit(states, [(5, 17, 6.0), (5, 25, 12.0)], method="mf", score="mi")
    row = verdict(chain, top=TOP + 2)
    assert row.cause == "indirect"
    assert "Column 18" in row.evidence
    assert "touches both (6.0 and 6.0 Å)" in row.evidence
    assert sign(chain.with_mapping(None), "indirect", top=TOP + 2)
    assert sign(placed(chain, (5, 17, 6.0)), "indirect", top=TOP + 2) is False


def test_a_third_residue_that_only_touches_explains_nothing(run):
    assert sign(placed(run, (5, 17, 6.0), (5, 25, 12.0)), "indirect") is False


def test_within_the_noise(run):
    table = diagnose(run, top=30).table()
    noisy = table["signs"].str.contains("within the noise")
    assert not noisy[:TOP].any()
    assert noisy[TOP + 3 :].all()


def test_a_list_of_the_best_pairs_says_nothing_of_the_noise(run):
    scores = np.where(run.scores() >= run.ranking().scores[N], run.scores(), np.nan)
    assert sign(imported(run, scores), "within the noise") is None
    assert verdict(imported(run, scores)).cause == "unexplained"


def test_the_summary_tells_a_cause_from_a_common_sign():
    states = make_states(plain=True)
    for pair in TRUE:  # Biased columns in every true pair, and in every false one.
        states[:, pair] = np.where(np.random.default_rng(pair).random((ROWS, 1)) < 0.08, 2, 1)
    false = [(1, 16), (3, 22), (5, 25), (7, 28), (18, 33), (23, 38)]
    for pair in false:
        states[:, pair] = np.where(np.random.default_rng(pair).random((ROWS, 1)) < 0.08, 0, 1)
    summary = diagnose(fit(states), top=12).summary().set_index("cause")
    numbers = ["main", "false", "false_share", "true", "true_share"]
    assert summary.loc["driven by gaps", numbers].tolist() == [6, 6, 1, 0, 0]
    assert summary.loc["biased column", numbers].tolist() == [0, 6, 1, 6, 1]
    assert summary["reading"]["driven by gaps"] == "more common than in true pairs"
    assert summary["reading"]["biased column"] == "not clearly more common than in true pairs"
    assert summary["reading"]["contact in another model"] == "not judged"
    assert np.isnan(summary["true_share"]["just past the cutoff"])
    assert summary["background_share"]["just past the cutoff"] == 0
    assert summary["main"].sum() == 6


def test_without_a_structure_nothing_is_false(run):
    diagnosis = diagnose(run.with_mapping(None), top=20)
    assert diagnosis.false_positives().empty
    assert set(diagnosis.table()["cause"]) == {""}
    judged = diagnosis.summary().dropna(subset="unknown_share").set_index("cause")
    assert "just past the cutoff" not in judged.index
    assert judged["unknown"]["within the noise"] >= 10


@pytest.mark.parametrize("top", [0, 10**6])
def test_any_number_of_pairs_will_do(run, top):
    diagnosis = diagnose(run, top=top)
    assert len(diagnosis.table()) == min(top, len(run.ranking()))
    assert diagnosis.summary()["main"].sum() == len(diagnosis.false_positives())


def test_what_does_not_belong_to_the_run_is_refused(run):
    with pytest.raises(InputError, match="top is -1"):
        diagnose(run, top=-1)
    with pytest.raises(InputError, match=r"\(3, 40\) is not a pair"):
        diagnose(run).findings(3, N)
    short = replace(run.mapping, parts=(replace(run.mapping.parts[0], residues=np.arange(9)),))
    with pytest.raises(InputError, match="run's 40 columns"):
        diagnose(run, others=[short])


def real_run(folder, alignment, structure, **options):
    alignment = read_alignment(folder / alignment, ReadOptions(**options))
    mapping = map_structure(alignment, read_structure(folder / structure))
    return Pipeline(alignment).fit(Settings.from_preset(method="mf", score="cn"), mapping=mapping)


def test_the_kinase_dimers_contacts_are_labelled_so(data):
    folder = data / "families" / "HisKA_RR"
    run = real_run(folder, "HisKA_RR.fasta.gz", "3DGE.pdb.gz", column_range=(1, 87))
    part = run.mapping.parts[0]
    chains = {chain.name: chain for chain in run.mapping.structure.chains}

    def atoms(name, column):
        chain, number = chains[name], part.chain.numbers[part.residues[column - 1]]
        return chain.coordinates[chain.numbers[chain.atom_residues] == number]

    def across(i, j):
        gaps = [atoms(a, i)[:, None] - atoms(b, j) for a, b in ("AB", "BA")]
        return min(np.linalg.norm(gap, axis=-1).min() for gap in gaps)

    diagnosis = diagnose(run)
    false = diagnosis.false_positives()
    touching = [bool(across(i, j) < 8.5) for i, j in zip(false["i"], false["j"], strict=True)]
    assert 3 <= sum(touching) < len(false)
    assert (false["cause"] == "contact between copies").tolist() == touching
    assert diagnosis.summary()["reading"][0] == "more common than in other non-contacts"


def test_two_chains_are_diagnosed_each_on_its_own_scale(data):
    run = real_run(data / "families" / "HisKA_RR", "HisKA_RR.fasta.gz", "3DGE.pdb.gz", split=87)
    ranking = run.ranking()
    diagnosis = diagnose(run, ranking[ranking.between_chains], top=40)
    table = diagnosis.table()
    assert (table["chain_i"] != table["chain_j"]).all()
    assert "within the noise" not in table["signs"][0]
    assert diagnosis.findings(21, 101)["contact between copies"].present is None
    inside, across = (diagnosis.findings(21, j)["within the noise"].evidence for j in (60, 101))
    assert inside.split("about")[1] != across.split("about")[1]
