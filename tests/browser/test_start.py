"""From a first visit, or from files, to the figures."""

import gzip
from urllib.parse import urlsplit

import numpy as np
import psutil
import pytest
from playwright.sync_api import expect

from dca_core.analysis.pipeline import Pipeline
from dca_core.io.alignments import read_alignment
from tests.browser import driver

pytestmark = pytest.mark.browser


def drawn_pairs(app, key, name):
    return {tuple(pair) for pair in app.traces(key, name)[0]["pairs"]}


def test_from_upload_to_the_figures(app, hairpin):
    app.upload("structure", ("no suffix", gzip.compress(hairpin.structure.read_bytes())))
    assert "awaits its alignment" in app.text()
    app.upload("alignment", hairpin.alignment)
    b_eff = Pipeline(read_alignment(hairpin.alignment)).weights(0.9).sum()
    metrics = app.page.get_by_test_id("stMetricValue").all_inner_texts()
    assert metrics == ["40", "500", f"{b_eff:.0f}", "A", "100%", "100%"]
    expect(app.page.get_by_test_id("stSidebar")).to_contain_text("iB")

    app.fit().enter("Top pairs", len(hairpin.true + hairpin.false))
    for key in ("contact-map", "circle-plot", "score-distance", "structure"):
        assert drawn_pairs(app, key, "true") == set(hairpin.true)
        assert drawn_pairs(app, key, "false") == set(hairpin.false)
    assert [trace["name"][:5] for trace in app.figure("tp-rates")["traces"]] == ["plmDC", "mfDCA"]
    assert "9 of the top 11 are contacts" in app.text()


def test_the_example_needs_no_further_input(app):
    app.button("Run the example").click()
    app.plot("contact-map").wait_for()
    app.idle()
    plm, mf = (len(trace["x"]) for trace in app.traces("contact-map", "true"))
    assert plm >= 150 > mf >= 125


def test_pasted_text_is_fitted_without_a_structure(app, hairpin):
    app.press("Paste")
    app.page.get_by_label("Aligned sequences").fill(hairpin.alignment.read_text())
    app.button("Read").click()
    expect(app.page.locator(".st-key-alignment-report")).to_contain_text("pasted text")
    app.page.keyboard.press("Escape")
    app.idle().fit()
    assert set(hairpin.true) <= drawn_pairs(app, "circle-plot", "predicted")
    app.click_mark("score-rank", "predicted", 2)
    assert "Rank 3" in app.text()


def test_an_unreadable_file_gives_one_message_and_loses_nothing(fitted):
    before = fitted.figure("contact-map")
    fitted.go("Start")
    for what in ("alignment", "structure", "run", "scores"):
        fitted.upload(what, (f"bad-{what}.txt", b"<html>Not found</html>"))
        expect(fitted.page.get_by_test_id("stAlertContentError")).to_have_count(1)
        assert "fault" not in fitted.text()
    np.testing.assert_equal(fitted.go("Explore").figure("contact-map"), before)


def test_reading_options_make_a_second_alignment_beside_the_first(fitted):
    fitted.go("Start").press("Reading options")
    fitted.page.get_by_label("Last column").fill("30")
    fitted.page.get_by_label("Reference: name or row").fill("seq7")
    fitted.press("again")
    assert fitted.page.get_by_test_id("stMetricValue").first.inner_text() == "30"
    assert "Reference: seq7" in fitted.text()
    fitted.page.keyboard.press("Escape")
    fitted.fit().go("Compare").choose("Run B", "on hairpin.fasta")
    assert len(fitted.figure("compare-tp-rates")["traces"]) == 2


def test_the_mapping_is_shown_and_can_be_overridden(app, hairpin):
    lines = hairpin.structure.read_text().splitlines()[:-1]
    copy = [f"{line[:21]}B{line[22:46]}{float(line[46:54]) + 30:8.3f}{line[54:]}" for line in lines]
    app.load(hairpin.alignment, ("dimer.pdb", "\n".join([*lines, "TER", *copy]).encode()))
    app.press("Mapping").choose("Chain", "B (40 residues)").press("Map again")
    assert app.page.get_by_test_id("stMetricValue").all_inner_texts()[3] == "B"
    app.page.keyboard.press("Escape")
    app.press("Second structure").upload("second", hairpin.structure)
    assert "Also hairpin.pdb, on 40 columns" in app.text()


def test_names_with_markup_are_shown_literally(app, hairpin):
    name = "<b>x<i> **y** [a](b) :red[c] $d$ :smile: www.e.org &amp;"
    text = hairpin.alignment.read_text().replace(">seq1\n", "><img/src=x>_*a*_`b`\n")
    app.load((name, text.encode()), (f"{name}.pdb", hairpin.structure.read_bytes()))
    shown = app.text().replace("\u2060", "")
    assert f"{name}\n" in shown
    assert f"{name}.pdb" in shown
    assert "Reference: <img/src=x>_*a*_`b`" in shown
    app.upload("structure", (name, b"nothing"))
    error = app.page.get_by_test_id("stAlertContentError")
    assert name in error.inner_text().replace("\u2060", "")
    assert error.locator("a, img, b, strong").count() == 0

    scores = "".join(f"{i + 1},{j + 1},1.5\n" for i, j in hairpin.true)
    app.upload("scores", (name, scores.encode())).go("Explore")
    assert name in app.plot("contact-map").locator(".xtitle").text_content()
    assert name in app.plot("tp-rates").locator(".legendtext").text_content()
    assert name in app.page.locator(".st-key-verdict").inner_text().replace("\u2060", "")


def test_plain_streamlit_run_listens_on_loopback_only(url):
    port = urlsplit(url).port
    sockets = [s for child in psutil.Process().children() for s in child.net_connections()]
    assert {s.laddr.ip for s in sockets if s.laddr.port == port} == {"127.0.0.1"}


def test_a_deep_link_on_a_cold_server(browser):
    with driver.server() as url, driver.visitor(browser, url) as app:
        app.open("compare")
        assert "Nothing loaded yet" in app.text()
        assert urlsplit(app.page.url).path == "/compare"
        assert app.page.get_by_role("dialog").count() == 0
