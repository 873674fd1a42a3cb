import numpy as np
import pytest
from scipy.stats import spearmanr

from dca_core.analysis.mutations import (
    agreement,
    check_mutants,
    independent_effects,
    mutant_effects,
    substitution_effects,
    substitution_table,
)
from dca_core.analysis.pipeline import Pipeline
from dca_core.analysis.run import ImportedScores, Run
from dca_core.errors import InputError, UnavailableScoreError
from dca_core.io.alignments import read_alignment
from dca_core.io.mutants import measurements, read_mutants
from dca_core.scoring.gauge import zero_sum
from dca_core.types.alignment import Alignment, ReadOptions
from dca_core.types.model import PottsModel
from dca_core.types.settings import Settings

# The model's columns are residues 12 to 14 and 16 to 18. Those in lower case lie outside it.
PROTEIN = b">ref/10-19\nmkACDwEFHy\n>b\n..ACE.EFH.\n>c\n..GCD.QF-.\n"
TWO_CHAINS = b"#4,4\t1,1\n>ref\nAEDKAFHW\n>b\nGEDKLFHW\n"


def random_run(text, **options):
    alignment = read_alignment(text, ReadOptions(**options))
    n, q = alignment.n_columns, alignment.q
    rng = np.random.default_rng(0)
    model = PottsModel(rng.normal(size=(n, q)), rng.normal(size=(n * (n - 1) // 2, q, q)))
    weights = np.ones(alignment.n_sequences)
    return Run(alignment=alignment, settings=Settings(), weights=weights, model=model)


def by_definition(run, sequence):
    """The log of the ratio of probabilities, from the whole sum over sites and pairs."""

    def log_weight(letters):
        s = [run.alignment.alphabet.letters.index(letter) for letter in letters]
        pairs = [run.model.coupling(i, j)[s[i], s[j]] for j in range(len(s)) for i in range(j)]
        return run.model.fields[range(len(s)), s].sum() + sum(pairs)

    return log_weight(sequence) - log_weight(run.alignment.reference_sequence)


@pytest.fixture(scope="module")
def run():
    return random_run(PROTEIN)


@pytest.mark.parametrize(
    ("mutant", "sequence"),
    [
        ("A12G", "GCDEFH"),
        ("E16K", "ACDKFH"),
        ("H18W:A12G", "GCDEFW"),
        ("A12G:D14P:F17Y", "GCPEYH"),
        (" a12g, d14p ", "GCPEFH"),
        ("A12G/D14P", "GCPEFH"),
        ("A12G+D14P;F17Y", "GCPEYH"),
        ("p.Ala12Gly", "GCDEFH"),
        ("p.[Ala12Gly;Asp14Pro]", "GCPEFH"),
        ("A12G:C13C", "GCDEFH"),
        ("A12=", "ACDEFH"),
        ("WT", "ACDEFH"),
    ],
)
def test_an_effect_is_the_log_ratio_of_probabilities(run, mutant, sequence):
    assert mutant_effects(run, [mutant])[0] == pytest.approx(by_definition(run, sequence))


@pytest.mark.parametrize(
    "mutant", ["M10A", "W15A", "Y19A", "A900G", "A12G:W15A", "A12*", "A12del", "A12-", "", None]
)
def test_a_mutant_outside_the_model_has_no_effect(run, mutant):
    effects = mutant_effects(run, [mutant, "A12G"])
    assert np.isnan(effects).tolist() == [True, False]


@pytest.mark.parametrize(
    ("mutant", "message"),
    [
        ("L12G", "L12G: the reference has A at 12, not L"),
        ("A12G:L14P", "the reference has D at 14, not L"),
        ("L15G", "the reference has W at 15, not L"),
        ("L12*", "the reference has A at 12, not L"),
        ("A12G:A12V", "changed twice"),
        ("A12B", "B is not one of the letters"),
        ("A12Foo", "FOO is not one of the letters"),
        ("12G", "not written like A42G"),
        ("A12G@2", "no chain 2"),
    ],
)
def test_a_wrong_mutant_is_named(run, mutant, message):
    with pytest.raises(InputError, match=message):
        mutant_effects(run, ["A12G", mutant])


def test_many_faults_give_one_short_message_before_any_fit(run):
    with pytest.raises(InputError, match=r"100 of 101 mutants.*95 more.*ref/10-19.*A12 to H18"):
        check_mutants(run.alignment, ["L12G"] * 100 + ["A12G"])


def test_one_string_is_not_taken_for_a_list_of_letters(run):
    with pytest.raises(InputError, match="as a list"):
        mutant_effects(run, "A12G")


def test_two_chains_are_numbered_each_on_its_own():
    run = random_run(TWO_CHAINS)
    effects = mutant_effects(run, ["E2K", "F2K", "A1G@1", "A1G@2:K4R"])
    expected = [by_definition(run, s) for s in ("AKDKAFHW", "AEDKAKHW", "GEDKAFHW", "AEDRGFHW")]
    assert effects == pytest.approx(expected)
    with pytest.raises(InputError, match="@1 or @2"):
        mutant_effects(run, ["A1G"])
    with pytest.raises(InputError, match=r"has E \(chain 1\) and F \(chain 2\) at 2, not L"):
        mutant_effects(run, ["L2G"])


def test_rna_takes_t_for_u():
    run = random_run(b">ref\nACGUAC\n>b\nAGGUCC\n")
    effects = mutant_effects(run, ["U4A:A1U", "t4a:a1t"])
    assert effects == pytest.approx([by_definition(run, "UCGAAC")] * 2)
    with pytest.raises(InputError, match="W is not one of the letters ACGU"):
        mutant_effects(run, ["A1W"])


@pytest.mark.parametrize("text", [PROTEIN, TWO_CHAINS, b">ref\nAE-DK\n>b\nGEWDK\n"])
def test_the_table_of_all_substitutions_reads_back(text):
    run = random_run(text)
    table = substitution_table(run)
    assert len(table) == 19 * len(run.alignment.reference_sequence.replace("-", ""))
    assert mutant_effects(run, table["mutant"]) == pytest.approx(table["effect"].to_numpy())


def test_effects_do_not_depend_on_the_gauge(run):
    shifted = Run(
        alignment=run.alignment, settings=Settings(), weights=run.weights, model=zero_sum(run.model)
    )
    np.testing.assert_allclose(substitution_effects(shifted), substitution_effects(run), atol=1e-4)


@pytest.mark.parametrize("method", ["plm", "plm-asym", "mf"])
def test_every_method_sees_a_compensating_mutation(method):
    rng = np.random.default_rng(1)
    states = rng.integers(1, 21, size=(600, 12))
    swapped = np.arange(600) % 2 == 1
    states[:, 0], states[:, 7] = np.where(swapped, 4, 9), np.where(swapped, 9, 4)  # E–K or K–E
    run = Pipeline(Alignment.from_states(states)).fit(Settings.from_preset(method=method))
    one, other, both, unseen = mutant_effects(run, ["K1E", "E8K", "K1E:E8K", "K1W:E8W"])
    assert max(one, other, unseen) < both - 1
    assert independent_effects(run, ["K1E", "K1E:E8K"]) == pytest.approx([0, 0], abs=1e-6)


def test_imported_scores_have_no_effects(run):
    imported = ImportedScores(name="x.mat", format="CCMpred", matrix=np.zeros((6, 6)))
    bare = Run(
        alignment=run.alignment,
        settings=Settings(),
        weights=run.weights,
        model=None,
        imported=imported,
    )
    with pytest.raises(UnavailableScoreError, match="Fit a model"):
        mutant_effects(bare, ["A12G"])


def test_agreement_is_spearmans_over_the_mutants_with_both_values():
    effects = np.array([1, 2, 2, np.nan, 5, 0, 3.0])
    measured = np.array([0.1, 0.5, 0.3, 9, np.nan, 0.3, 2])
    found = agreement(effects, measured)
    assert found.count == 5
    assert found.spearman == pytest.approx(spearmanr(effects, measured, nan_policy="omit")[0])
    assert np.isnan(agreement(effects, np.ones(7)).spearman)


def test_the_accurate_preset_follows_the_measurements_of_beta_lactamase(data):
    folder = data / "families" / "BLAT"
    table = read_mutants(folder / "mutants.csv")
    alignment = read_alignment(folder / "BLAT_ECOLX.a2m.gz")
    run = Pipeline(alignment).fit(Settings.from_preset("accurate"))
    fitness = measurements(table)["fitness"]
    coupled = agreement(mutant_effects(run, table["mutant"]), fitness)
    assert coupled.count == 4807
    assert coupled.spearman >= 0.70
    assert agreement(independent_effects(run, table["mutant"]), fitness).spearman < 0.65
