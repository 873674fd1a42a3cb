"""Running fits, reloads, saved runs, several tabs and several users."""

import numpy as np
import pytest
from playwright.sync_api import expect

from dca_core.io.runfile import load_run
from tests.browser import driver
from tests.made_up_family import write_family
from tests.needs import ROOT

pytestmark = pytest.mark.browser


@pytest.fixture(scope="module")
def held_server(tmp_path_factory):
    release = tmp_path_factory.mktemp("held") / "release"
    code = f"from tests.browser.held_server import *; serve_held({{port}}, {str(release)!r})"
    with driver.server(code=code, env={"PYTHONPATH": str(ROOT)}) as url:
        yield url, release


@pytest.fixture
def release(held_server):
    """Call it to let the running fits end."""
    path = held_server[1]
    path.unlink(missing_ok=True)
    yield path.touch
    path.touch()


@pytest.fixture
def user(browser, held_server, release):
    with driver.visitor(browser, held_server[0]) as app:
        yield app.open()


def press_fit(app):
    app.page.get_by_role("button", name="Fit", exact=True).click()


def wait_until_live(app):
    expect(app.page.locator(".st-key-verdict")).to_contain_text("fitting")
    app.plot("score-distance").wait_for()


def test_the_zoom_is_kept_while_the_figures_form(user, hairpin, release):
    press_fit(user.load(hairpin.alignment, hairpin.structure))
    wait_until_live(user)
    zoomed = user.zoom("contact-map")
    assert zoomed[1] - zoomed[0] < 25
    scores = user.traces("score-distance", "true")[0]["y"]
    user.page.wait_for_function(
        "([plot, old]) => plot._fullData.find(trace => trace.name === 'true').y[0] > old",
        arg=[user.plot("score-distance").element_handle(), scores[0]],
    )
    assert user.figure("contact-map")["layout"]["x"] == zoomed
    release()
    assert user.idle().figure("contact-map")["layout"]["x"] == zoomed


def test_cancel_keeps_the_earlier_run(user, hairpin):
    press_fit(user.load(hairpin.alignment, hairpin.structure))
    wait_until_live(user)
    verdict = user.press("Cancel").page.locator(".st-key-verdict").inner_text()
    assert verdict.startswith("mfDCA")
    assert "plmDCA" not in verdict


def test_a_fit_survives_a_page_switch_and_a_reload(user, hairpin, release):
    user.load(hairpin.alignment, hairpin.structure).enter("Couplings", 0.03)
    press_fit(user)
    wait_until_live(user)
    user.page.get_by_role("link", name="Compare").first.click()
    user.page.get_by_text("Side by side").wait_for()
    user.page.get_by_role("link", name="Explore").first.click()
    wait_until_live(user)
    user.page.reload()
    wait_until_live(user)
    release()
    assert "=0.03" in user.idle().plot("contact-map").locator(".xtitle").text_content()
    expect(user.page.get_by_role("spinbutton", name="Couplings")).to_have_value("0.03")


def test_two_tabs_fit_at_once(user, hairpin, release, tmp_path):
    other, short = user.new_tab(), write_family(tmp_path, columns=30, seed=1)
    for app, family in ((user, hairpin), (other, short)):
        press_fit(app.load(family.alignment, family.structure))
        wait_until_live(app)
    wait_until_live(user)
    release()
    assert "of the top 40" in user.idle().text()
    assert "of the top 30" in other.idle().text()
    assert "of the top 30" in other.reload().text()


def test_on_a_shared_server_fits_queue_and_are_private(browser, user, hairpin, release):
    with driver.visitor(browser, user.url) as second, driver.visitor(browser, user.url) as third:
        press_fit(user.load(hairpin.alignment))
        expect(user.page.locator(".st-key-verdict")).to_contain_text("fitting")
        second.open(user.page.url.removeprefix(user.url))
        assert "Nothing loaded yet" in second.text()
        third.open().load(hairpin.alignment)
        press_fit(second.go("Start").load(hairpin.alignment))
        expect(second.page.locator(".st-key-verdict")).to_contain_text("fitting")
        press_fit(third)
        expect(third.page.locator(".st-key-jobs")).to_contain_text("in the queue, 2 ahead")
        second.press("Cancel")
        expect(third.page.locator(".st-key-verdict")).to_contain_text("fitting")
        expect(user.page.locator(".st-key-verdict")).to_contain_text("fitting")


def test_a_saved_run_reopens_in_the_dashboard_and_the_library(browser, fitted, tmp_path):
    fitted.choose("Against", "nothing")
    before = fitted.figure("score-distance")["traces"]
    saved = fitted.download(fitted.press("Save").button("Save the run"), tmp_path)
    assert load_run(saved).label == "plmDCA x=0.9 λ_J=0.01"
    with driver.visitor(browser, fitted.url) as later:
        later.open().upload("run", saved).go("Explore")
        np.testing.assert_equal(later.figure("score-distance")["traces"], before)


def test_the_back_button_goes_back_a_page(app):
    app.go("Explore").go("Compare").page.go_back()
    assert app.idle().page.url == f"{app.url}/explore?tab=1"
    app.page.go_back()
    expect(app.page.get_by_role("heading", level=1)).to_contain_text("Which residues touch?")


def test_a_new_tab_takes_up_where_a_closed_one_left_off(fitted):
    context = fitted.page.context
    fitted.page.close()
    again = driver.App(context.new_page(), fitted.url).open("explore")
    assert "of the top 40" in again.text()
