"""Loading and fitting as the pages ask for them, without a browser."""

import pytest

from dca_core.dashboard.state import loading
from dca_core.dashboard.state.fit_plan import FitPlan
from dca_core.dashboard.state.fitting import start_fits
from dca_core.dashboard.state.host import Host
from dca_core.dashboard.state.workspace import Workspace
from dca_core.dashboard.views.sweep_view import parse_values
from dca_core.errors import InputError
from dca_core.types.alignment import ReadOptions
from dca_core.types.settings import Settings
from tests.made_up_family import write_family

MF = Settings.from_preset(method="mf")


def settled(workspace):
    while jobs := workspace.jobs:
        assert jobs[0].done.wait(120)
    return workspace


def load(workspace, files):
    loading.load_alignment(workspace, files.alignment, files.alignment.name)
    loading.load_structure(workspace, files.structure, files.structure.name)
    return settled(workspace).family


@pytest.fixture
def workspace(tmp_path):
    workspace = Workspace(Host())
    start_fits(workspace, load(workspace, write_family(tmp_path)), [MF])
    return settled(workspace)


def test_the_same_file_again_finds_its_runs(workspace, tmp_path):
    family = workspace.family
    assert load(workspace, write_family(tmp_path)) is family
    assert list(family.runs) == [MF.label]


def test_the_next_proteins_structure_may_come_before_its_alignment(workspace, tmp_path):
    first, other = workspace.family, write_family(tmp_path, name="other", seed=5, columns=60)
    loading.load_structure(workspace, other.structure, "other.pdb")
    assert len(settled(workspace).notices) == 1
    assert first.runs[MF.label].mapping.structure.name == "hairpin.pdb"
    loading.load_alignment(workspace, other.alignment, "other.fasta")
    assert settled(workspace).family.mapping.structure.name == "other.pdb"
    assert workspace.families == (first, workspace.family)


def test_other_reading_options_keep_the_structure(workspace):
    options = ReadOptions(column_range=(1, 30))
    loading.load_alignment(workspace, workspace.family.source, "hairpin.fasta", options)
    assert settled(workspace).family.mapping.mapped_columns == 30
    assert list(workspace.named_families()) == ["hairpin.fasta", "hairpin.fasta (2)"]


def test_another_score_reuses_the_model(workspace):
    family = workspace.family
    model = family.runs[MF.label].model
    start_fits(workspace, family, [Settings(method="mf", score="cn")])
    assert workspace.jobs == []
    assert family.runs[MF.label].model is model
    assert family.runs[MF.label].settings.score == "cn"


def test_a_new_run_is_shown_against_the_last_and_removing_it_goes_back(workspace):
    family, second = workspace.family, Settings(method="mf", pseudocount=2)
    start_fits(workspace, family, [second])
    settled(workspace)
    assert (family.shown, family.against) == (second.label, MF.label)
    family.remove(second.label)
    assert (family.shown, family.against) == (MF.label, None)


def test_a_shared_server_refuses_a_run_that_it_cannot_keep(workspace):
    workspace.host.shared, workspace.host.memory = True, 8 * workspace.nbytes
    loading.open_scores(workspace, b"1,20,0.5\n2,30,0.4\n", "scores.csv")
    assert "Remove a run" in settled(workspace).notices[0]
    assert list(workspace.family.runs) == [MF.label]


@pytest.mark.parametrize("columns", [[3, 3], [-1, 4], [2, 40], ["a", 1], "12", [1], [1e999, 2]])
def test_only_a_pair_can_be_selected(workspace, columns):
    workspace.selected = 9, 2
    workspace.selected = columns
    assert workspace.selected == (2, 9)


def test_a_plan_knows_its_preset_and_which_method_a_setting_belongs_to():
    plan = FitPlan.from_preset("accurate")
    assert plan.preset == "accurate"
    mf, plm = plan.with_value("x", 0.5).with_value("gaps_missing", True).settings
    assert (mf.x, mf.gaps_missing, plm.x, plm.gaps_missing) == (0.5, False, 0.5, True)
    assert plan.with_value("x", 0.5).preset is None


@pytest.mark.parametrize("text", ["0.1 0.25", "0.1, 0.25,", "0.1,0.25", "0,1; 0,25", "1e-1 .25"])
def test_sweep_values_are_read_as_people_type_them(text):
    assert parse_values(text) == (0.1, 0.25)


def test_a_sweep_value_that_could_be_one_number_or_two_is_refused():
    with pytest.raises(InputError, match="'1,5'"):
        parse_values("1,5")
