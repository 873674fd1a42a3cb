import pandas as pd
import pytest
from playwright.sync_api import expect

from dca_core.dashboard.views.study import PATH, UPLOAD
from tests.browser import driver
from tests.cli.command import dcax
from tests.study.families import HEADER, write_manifest

pytestmark = pytest.mark.browser

MARKUP = "<i>a</i> **b** $c$"
SHARED = (
    "from dca_core.cli.main import exit_code;"
    "exit_code(['app', '--share', '--host', '127.0.0.1', '--port', '{port}'])"
)


def upload(app, files):
    app.choose("Families", UPLOAD)
    app.page.locator(".st-key-study-files input[type=file]").set_input_files(files)
    expect(app.page.get_by_text(f"{len(files)} files are ready")).to_be_visible()
    return app.idle()


def show(app, part):
    app.page.locator("[data-testid=stButtonGroup] button", has_text=part).click()
    return app.idle()


def test_uploads_give_the_commands_table_and_every_figure(app, tmp_path):
    path = write_manifest(tmp_path, 2, f"failed {MARKUP},absent.fasta,3QL0.pdb.gz\n")
    path.write_text(path.read_text().replace("\nf1,", f"\n{MARKUP},"))
    upload(app.go("Study"), sorted(tmp_path.iterdir())).press("Run the study")
    assert f"failed {MARKUP}" in app.text()
    assert len(app.figure("study-mean_tp_rates")["traces"]) == 4
    saved = app.download(app.button("study.csv"), tmp_path)
    dcax("study", path, "--out", tmp_path / "out")
    columns = ["name", "variant", "tp_rate_n", "perfect"]
    expected = pd.read_csv(tmp_path / "out" / "study.csv")[columns]
    pd.testing.assert_frame_equal(pd.read_csv(saved)[columns], expected)

    show(app, "Families").reload()
    assert MARKUP in app.plot("study-family_tp_rates_1").text_content()
    assert len(show(app, "Regularisation").figure("study-scan")["traces"]) == 3 * (2 + 1)
    assert len(show(app, "Distances").figure("study-scores")["traces"]) == 4
    assert "absent.fasta is not among the uploaded files" in show(app, "Warnings").text()


def test_the_examples_run_offline_and_a_cancel_keeps_the_finished_families(app):
    app.go("Study").page.get_by_text("Scan the regularisation").click()
    app.idle().button("Run the study").click()
    app.plot("study-mean_tp_rates").wait_for()
    app.press("Cancel")
    assert "of 3 families" in app.text()
    assert "plmDCA CN 0.9" in app.text()


def test_a_path_is_read_on_ones_own_machine_only(app, browser, tmp_path):
    path = write_manifest(tmp_path, 1)
    app.go("Study").choose("Families", PATH).enter("Path of the manifest", path)
    assert "over 1 family" in app.press("Run the study").text()

    pointer = tmp_path / "pointer.csv"
    pointer.write_text(f"{HEADER}f0,{tmp_path / 'f0.fasta'},3QL0.pdb.gz\n")
    with driver.server(code=SHARED) as url, driver.visitor(browser, url) as pupil:
        pupil.open("study").page.get_by_role("combobox", name="Families").click()
        offered = pupil.page.get_by_role("option")
        expect(offered.filter(has_text=UPLOAD)).to_be_visible()
        assert PATH not in offered.all_inner_texts()
        pupil.page.keyboard.press("Escape")
        upload(pupil, [pointer, tmp_path / "3QL0.pdb.gz"]).press("Run the study")
        assert "f0.fasta is not among the uploaded files" in pupil.text()
