"""The HTML reports, opened as files."""

from pathlib import Path

import pytest

from tests.cli.command import dcax
from tests.study.families import write_family, write_manifest

pytestmark = pytest.mark.browser

MARKUP = "</script><b>&amp;"


@pytest.fixture
def open_report(browser, tmp_path, monkeypatch):
    """Whatever the test does, the report may neither ask for anything nor raise."""
    monkeypatch.chdir(tmp_path)
    page, faults = browser.new_page(viewport={"width": 1280, "height": 720}), []

    def opened(name):
        address = Path(name).resolve().as_uri()
        own = (address, "blob:", "data:")
        page.on("request", lambda ask: ask.url.startswith(own) or faults.append(ask.url))
        page.on("pageerror", faults.append)
        page.on("console", lambda note: note.type != "error" or faults.append(note.text))
        page.goto(address)
        page.wait_for_function(
            "[...document.querySelectorAll('.plot')].every(p => p.querySelector('.trace, .hm'))"
        )
        assert page.evaluate("document.documentElement.scrollWidth <= innerWidth")
        return page

    yield opened
    page.close()
    assert faults == []


def figures(page):
    return page.locator("figure").evaluate_all("figures => figures.map(figure => figure.id)")


def test_a_runs_report_draws_saves_and_shows_names_literally(open_report):
    alignment, structure = write_family(Path(), "<b>&amp;")
    Path(alignment).write_text(Path(alignment).read_text().replace(">s0\n", f">{MARKUP}\n"))
    dcax(
        "run", alignment, "--structure", structure, "--out", ".", "--top", 90, "--export", "report"
    )
    page = open_report("report.html")
    assert figures(page) == ["contact_map", "circle_plot", "score_distance", "tp_rates", "causes"]
    assert page.locator("h1").inner_text().startswith("<b>&amp;.fasta")
    assert MARKUP in page.locator("dd").all_inner_texts()
    assert page.locator("table").first.locator("tbody tr").count() == 90
    for suffix, start in (("svg", b"<svg"), ("png", b"\x89PNG")):
        with page.expect_download() as arrival:
            page.locator("#contact_map button", has_text=suffix).click()
        assert arrival.value.path().read_bytes().startswith(start)


def test_a_studys_report_has_the_papers_figures(open_report):
    path = write_manifest(Path(), 2)
    path.write_text(path.read_text().replace("\nf0,", f"\n{MARKUP},"))
    dcax("study", path, "--out", ".")
    page = open_report("report.html")
    expected = ["mean_tp_rates", "perfect", "family_tp_rates_1", "scan", "scores", "distances"]
    assert figures(page) == expected
    titles = page.locator("#family_tp_rates_1 .annotation-text").all_text_contents()
    assert [title.partition(" · ")[0] for title in titles] == ["f1", MARKUP]
    assert MARKUP in page.locator("td").all_inner_texts()
