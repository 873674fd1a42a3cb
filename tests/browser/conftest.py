"""One server and one browser for all browser tests, and a new user for each."""

import pytest

from tests.browser import driver
from tests.made_up_family import write_family


@pytest.fixture(scope="session")
def url():
    with driver.server() as address:
        yield address


# Playwright holds this thread's event loop, so it must be gone before other folders' tests run.
@pytest.fixture(scope="module")
def browser():
    with driver.chromium() as running:
        yield running


@pytest.fixture(scope="session")
def hairpin(tmp_path_factory):
    return write_family(tmp_path_factory.mktemp("hairpin"))


@pytest.fixture
def app(browser, url):
    """A first visit. Whatever the test does, the page may neither call out nor raise."""
    with driver.visitor(browser, url) as user:
        yield user.open()
        assert user.outside == []
        assert user.errors == []


@pytest.fixture
def fitted(app, hairpin):
    """The page Explore, with both methods fitted to the hairpin and its structure."""
    return app.load(hairpin.alignment, hairpin.structure).fit()
