"""One selection in all views, and changes of display that need no fit."""

import numpy as np
import pytest
from playwright.sync_api import expect

from tests.browser import driver
from tests.made_up_family import write_family

pytestmark = pytest.mark.browser

FLAT_VIEWS = ("contact-map", "circle-plot", "score-distance")


def assert_selected_everywhere(app, pair):
    i, j = pair
    for key in FLAT_VIEWS:
        marks = [t for t in app.figure(key)["traces"] if t["name"] in ("true", "false")]
        trace = next(trace for trace in marks if pair in trace["pairs"])
        at = trace["pairs"].index(pair)
        (ring,) = app.traces(key, "selected")
        assert (ring["x"][0], ring["y"][0]) == pytest.approx((trace["x"][at], trace["y"][at]))
    atoms = app.plot("structure").evaluate("plot => plot.data.at(-1).hovertext")
    assert {atom.split()[1] for atom in atoms} == {f"A:{i + 101}", f"A:{j + 101}"}
    expect(app.page.locator("tr[aria-selected]")).to_have_attribute("data-pair", f"{i},{j}")
    expect(app.page.locator(".st-key-selection")).to_contain_text(f"column {j + 1} ")


def test_a_click_in_any_view_lights_up_in_all(fitted):
    fitted.enter("Top pairs", 11)
    clicks = [("contact-map", "true", 2), ("score-distance", "false", 0)]
    clicks += [("circle-plot", "true", 4), ("structure", "false", 1)]
    for key, kind, index in clicks:
        pair = fitted.traces(key, kind)[0]["pairs"][index]
        fitted.click_mark(key, kind, index)
        assert_selected_everywhere(fitted, pair)

    fitted.press("distance (Å)")
    distances = fitted.page.locator("tbody td:nth-child(9)").all_inner_texts()
    assert len(distances) == 11
    assert distances == sorted(distances, key=float)
    row = fitted.page.locator("tbody tr").first
    pair = [int(column) for column in row.get_attribute("data-pair").split(",")]
    row.click()
    assert_selected_everywhere(fitted.idle(), pair)


def test_any_cell_of_the_map_can_be_selected_and_a_hover_has_all_numberings(fitted, hairpin):
    fitted.enter("Top pairs", 11)
    i, j = fitted.traces("contact-map", "true")[0]["pairs"][0]
    fitted.point_at("contact-map", "true")
    hover = fitted.plot("contact-map").locator(".hovertext").text_content()
    letter = hairpin.alignment.read_text().split()[1][j]
    assert f"column {i + 1} " in hover
    assert f"column {j + 1} · reference {letter}{j + 1} · structure A:{j + 101}" in hover

    box = fitted.plot("contact-map").locator(".nsewdrag").bounding_box()
    x, y = box["x"] + box["width"] * 7.5 / 40, box["y"] + box["height"] * 14.5 / 40
    fitted.page.mouse.click(x, y)
    assert fitted.idle().traces("contact-map", "selected")[0]["x"] == [15, 8]


def test_display_changes_keep_the_zoom_and_never_refit(fitted):
    zoomed = fitted.zoom("contact-map")
    assert zoomed[1] - zoomed[0] < 25
    fitted.enter("Top pairs", 11).choose("Score", "MI")
    assert "MI: 9 of the top 11" in fitted.text()
    fitted.press("Contacts").enter("Cutoff", 100)
    assert "11 of the top 11" in fitted.text()
    fitted.enter("Least separation", 39)
    assert "1 of the top 1 " in fitted.text()
    assert fitted.figure("contact-map")["layout"]["x"] == zoomed
    fitted.enter("Least separation", 40)
    assert "No pair is ranked" in fitted.text()
    assert "These settings are fitted" in fitted.text()


def test_the_probability_is_marked_as_learned_or_said_to_be_missing(fitted):
    fitted.choose("Score", "probability")
    assert (
        "learned refinement of DCA, calibrated for closest heavy atoms under 8.5" in fitted.text()
    )
    fitted.choose("Run", "mfDCA")
    assert "Showing DI instead" in fitted.text()
    fitted.choose("Run", "plmDCA").go("Start").press("Remove").go("Explore")
    expected = fitted.figure("expected-precision")["traces"][0]["y"][39]
    shown = fitted.traces("score-rank", "predicted")[0]["y"]
    assert expected == pytest.approx(np.mean(shown), abs=1e-5)
    assert f"About {expected:.0%} of the top 40" in fitted.text()


def test_two_chains_have_a_boundary_and_their_own_ranking(app, hairpin):
    app.load(hairpin.alignment).press("Reading options")
    app.page.get_by_label("Split into two chains").fill("20")
    app.press("again").page.keyboard.press("Escape")
    lines = hairpin.structure.read_text().splitlines()
    lines[100:-1] = [f"{line[:21]}B{line[22:]}" for line in lines[100:-1]]
    app.upload("structure", ("complex.pdb", "\n".join(lines).encode())).fit()
    assert "Between chains: " in app.text()
    shapes = app.figure("contact-map")["layout"]["shapes"]
    assert [shape["x0"] for shape in shapes if shape.get("name") == "boundary"] == [20.5, 0.5]
    app.choose("Pairs", "Between chains")
    pairs = [pair for trace in app.figure("score-distance")["traces"] for pair in trace["pairs"]]
    assert len(pairs) == 40
    assert all(i < 20 <= j for i, j in pairs)


def test_rna_base_pairs_are_told_from_tertiary_contacts(app, data):
    folder = data / "families" / "RF00162"
    app.load(folder / "RF00162.fasta.gz", folder / "2gis.pdb.gz").fit()
    base_pairs, tertiary = (app.traces("contact-map", n)[0] for n in ("base pair", "tertiary"))
    assert len(base_pairs["x"]) >= 20
    assert len(tertiary["x"]) >= 5
    assert f"{len(base_pairs['x'])} of the top" in app.text()


def test_figures_and_exports_are_saved(fitted, tmp_path):
    tools = fitted.page.locator('.dcax-chart[data-key="contact-map"]')
    svg = fitted.download(tools.get_by_role("button", name="SVG"), tmp_path)
    assert "plmDCA" in svg.read_text()
    png = fitted.download(tools.get_by_role("button", name="PNG"), tmp_path)
    assert png.read_bytes().startswith(b"\x89PNG")
    fitted.press("Save")
    assert "hairpin" in fitted.download(fitted.button("Report as HTML"), tmp_path).read_text()
    assert fitted.download(fitted.button("Export"), tmp_path).read_text().startswith("i,j,score")


def test_figures_follow_the_dark_theme_and_fit_a_projector(browser, url, hairpin):
    with driver.visitor(browser, url, theme="dark") as app:
        app.open().load(hairpin.alignment, hairpin.structure).fit()
        assert app.figure("contact-map")["layout"]["paper"] == "#12171e"
        fit = app.page.get_by_role("button", name="Fit", exact=True)
        for part in (app.plot("contact-map"), app.plot("structure"), fit):
            box = part.bounding_box()
            assert box["x"] + box["width"] <= 1280
            assert box["y"] + box["height"] <= 720


def test_another_alignment_gets_its_own_axes(fitted, tmp_path):
    shorter = write_family(tmp_path, columns=30, name="shorter")
    fitted.go("Start").upload("alignment", shorter.alignment).fit()
    layout = fitted.figure("contact-map")["layout"]
    assert layout["x"] == pytest.approx([0.5, 30.5])
    assert layout["y"] == pytest.approx([30.5, 0.5])
