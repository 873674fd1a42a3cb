"""The page False positives."""

import numpy as np
import pandas as pd
import pytest
from playwright.sync_api import expect

pytestmark = pytest.mark.browser


def rows(app):
    return app.page.locator('.dcax-table[data-key="false-positives"] tbody tr')


def click_row(app, index):
    rows(app).nth(index).click()
    return app.idle()


def row_of(app, pair):
    return rows(app).and_(app.page.locator(f'[data-pair="{pair[0]},{pair[1]}"]'))


def test_a_false_pair_is_explained_and_stays_selected_in_explore(fitted, hairpin, tmp_path):
    app = fitted.go("False positives").enter("Top pairs", 11)
    assert "2 of the top 11 are false" in app.text()
    assert sum(app.traces("causes", "main cause")[0]["x"]) == rows(app).count() == 2

    i, j = hairpin.false[0]
    row_of(app, (i, j)).click()
    app.idle()
    assert "no contact" in app.page.locator(".st-key-selection").inner_text()
    assert "Unexplained" in app.page.locator(".st-key-pair-causes").inner_text()
    assert [bars["name"] for bars in app.figure("composition")["traces"]] == [
        f"column {i + 1}",
        f"column {j + 1}",
    ]
    assert len(app.traces("coupling", "coupling")[0]["x"]) == 21
    assert app.traces("frequencies", "more than expected")[0]["x"]
    ranks = app.page.locator(".st-key-pair-ranks tbody tr")
    expect(ranks).to_have_count(2)
    for cells in (row.split("\t") for row in ranks.all_inner_texts()):
        assert all(1 <= int(rank) <= 11 for rank in cells[1:8]), cells

    table = pd.read_csv(app.download(app.button("Download the causes"), tmp_path))
    assert table["cause"].value_counts().to_dict() == {"unexplained": 2}
    assert app.go("Explore").traces("contact-map", "selected")[0]["x"] == [j + 1, i + 1]
    assert app.go("False positives").press("Summary of all causes").traces("causes", "false")


def test_a_second_structure_explains_a_pair_chosen_in_explore(fitted, hairpin):
    app = fitted.enter("Top pairs", 11)
    i, j = app.traces("contact-map", "false")[0]["pairs"][0]
    app.click_mark("contact-map", "false").press("Why false?")
    expect(row_of(app, (i, j))).to_have_attribute("aria-selected", "true")

    lines = hairpin.structure.read_text().splitlines()
    place = next(line[30:54] for line in lines if line[22:26] == f"{i + 101:4d}")
    moved = [line[:30] + place + line[54:] if is_cb(line, j) else line for line in lines]
    app.page.get_by_text("A second structure", exact=True).first.click()
    app.upload("second", ("<b>*open*.pdb", "\n".join(moved).encode()))
    assert "contact in a second structure" in row_of(app, (i, j)).inner_text()
    assert "touch in <b>*open*.pdb: 0.0 Å" in app.page.locator(".st-key-pair-causes").inner_text()


def is_cb(line, column):
    return line[13:15] == "CB" and line[22:26] == f"{column + 101:4d}"


def test_imported_scores_without_a_structure(app, hairpin):
    i, j = np.triu_indices(40, 1)
    scores = np.random.default_rng(0).normal(size=len(i)) + 20 * ((i == 2) & (j == 30))
    listing = "".join(f"{a + 1},{b + 1},{s}\n" for a, b, s in zip(i, j, scores, strict=True))
    app.load(hairpin.alignment).upload("scores", ("theirs.csv", listing.encode()))
    app.go("False positives")
    assert "no pair is known to be false" in app.text()
    assert "within the noise" in rows(app).last.inner_text()
    click_row(app, 0)
    assert "It shows no sign" in app.text()
    assert "come without couplings" in app.text()
    assert app.traces("composition", "column 31")
    assert app.page.locator(".st-key-pair-ranks th").all_inner_texts()[1:] == ["imported", "MI"]
