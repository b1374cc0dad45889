import os

import pytest
from playwright.sync_api import expect

from tests.browser import harness

expect.set_options(timeout=30_000)


def _missing(message):
    (pytest.fail if os.environ.get("ERLANG_WIDGETS_REQUIRE_BROWSER") else pytest.skip)(message)


@pytest.fixture(scope="package")
def browser():
    if not harness.CHROMIUM:
        _missing("the browser tests need Chromium on the PATH (on Debian: apt install chromium)")
    with harness.chromium() as browser:
        yield browser


@pytest.fixture(scope="package")
def lab(browser, tmp_path_factory):
    with harness.jupyter_lab(tmp_path_factory.mktemp("lab")) as lab:
        yield lab


@pytest.fixture
def page(browser):
    page = browser.new_page(viewport=harness.LAPTOP)
    page.set_default_timeout(harness.PATIENCE)
    yield page
    harness.shut_down_kernel(page)
    page.close()


@pytest.fixture
def assert_accessible(page):
    """Asserts that axe-core finds nothing serious inside a selector, in the page as it stands.

    Without axe-core the test's other checks still run, and it is then reported as skipped.
    """

    def check(selector=".erlang-widget", exclude=()):
        if harness.AXE.exists():
            faults = harness.serious_faults(page, selector, exclude)
            assert not faults, "\n".join(faults)

    yield check
    if not harness.AXE.exists():
        _missing("the checks of accessibility need axe-core: run npm ci")
