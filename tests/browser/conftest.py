import os

import pytest
from playwright.sync_api import expect

from tests.browser import harness

expect.set_options(timeout=30_000)


@pytest.fixture(scope="package")
def browser():
    if not harness.CHROMIUM:
        stop = pytest.fail if os.environ.get("ERLANG_WIDGETS_REQUIRE_BROWSER") else pytest.skip
        stop("the browser tests need Chromium on the PATH (on Debian: apt install chromium)")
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
