"""Identifiers, against a stand-in for the public databases on loopback."""

import gzip

import pytest
from playwright.sync_api import expect

from tests.browser import driver
from tests.io.mirror import Reply, serve_mirror

pytestmark = pytest.mark.browser


def fetch(app, identifier):
    app.page.get_by_role("button", name="Download").nth(1).click()
    app.page.get_by_label("PDB code").fill(identifier)
    app.button("Fetch").click()
    app.idle().page.keyboard.press("Escape")


def test_a_failed_download_costs_no_fit(browser, hairpin, monkeypatch, tmp_path):
    with (
        serve_mirror(monkeypatch, tmp_path) as mirror,
        driver.server() as url,
        driver.visitor(browser, url) as app,
    ):
        body = gzip.compress(hairpin.structure.read_bytes())
        mirror.replies["/files.rcsb.org/download/1abc.cif.gz"] = [Reply(body)]
        app.open().load(hairpin.alignment).fit().go("Start")
        fetch(app, "9zzz")
        expect(app.page.get_by_test_id("stAlertContentError")).to_contain_text(
            "9zzz", ignore_case=True
        )
        fetch(app, "1ABC")
        expect(app.page.locator(".st-key-mapping-report")).to_contain_text("40 of 40 columns")
        assert "of the top 40 are contacts" in app.go("Explore").text()
