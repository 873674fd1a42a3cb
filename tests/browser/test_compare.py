"""Runs side by side, and sweeps."""

import pytest

pytestmark = pytest.mark.browser


def show(app, name):
    app.page.get_by_test_id("stMain").get_by_text(name, exact=True).first.click()
    return app.idle()


def test_runs_are_kept_and_any_two_compare(fitted):
    fitted.enter("Couplings", 0.2).fit().go("Compare").choose("Run B", "mfDCA")
    names = [trace["name"] for trace in fitted.figure("compare-tp-rates")["traces"]]
    assert "=0.2" in names[0]
    assert names[1].startswith("B: mfDCA")
    pair = fitted.traces("score-scatter", "true")[0]["pairs"][0]
    fitted.click_mark("score-scatter", "true")
    show(fitted, "Contact maps")
    for side in "AB":
        assert fitted.traces(f"contact-map-{side}", "selected")[0]["y"] == [k + 1 for k in pair]
    for name, key in [
        ("Circle plots", "native-circle-plot"),
        ("Score and distance", "score-distance-B"),
        ("Couplings", "coupling-scatter"),
        ("Distances", "distance-histograms"),
    ]:
        assert all(trace["x"] for trace in show(fitted, name).figure(key)["traces"])

    assert show(fitted, "Kept runs").text().count("TP rate") == 3
    fitted.page.get_by_role("button", name="Remove", exact=True).first.click()
    assert "mfDCA x=" not in fitted.idle().text()


def test_a_sweep_draws_a_curve_for_each_value(fitted):
    show(fitted.go("Compare"), "Sweep a setting").choose("Setting", "λ of mfDCA")
    sweep = fitted.page.get_by_role("button", name="Sweep", exact=True)
    sweep.click()
    fitted.plot("sweep-curves").wait_for()
    values = fitted.idle().figure("sweep-summary")["traces"][0]["x"]
    assert sorted(values) == [0.11, 0.25, 0.43, 0.67, 1, 1.5, 2.3, 4, 9]
    assert len(fitted.reload().figure("sweep-curves")["traces"]) == 9

    fitted.enter("Values", "2 many")
    sweep.click()
    assert "'many' is not a number" in fitted.idle().text()
    assert len(fitted.figure("sweep-curves")["traces"]) == 9
