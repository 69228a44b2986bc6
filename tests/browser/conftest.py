import os
from pathlib import Path

import pytest
from playwright.sync_api import expect

from tests.browser import driving

expect.set_options(timeout=driving.PATIENCE * 1000)


def pytest_collection_modifyitems(items):
    for item in items:
        if item.path.is_relative_to(Path(__file__).parent):
            item.add_marker(pytest.mark.browser)


@pytest.fixture(scope="session")
def browser():
    if driving.find_chromium() is None:
        reason = "no Chromium on the PATH (on Debian: apt-get install chromium)"
        if os.environ.get("CI"):
            pytest.fail(f"Browser tests may not skip in CI, and there is {reason}")
        pytest.skip(reason)
    with driving.chromium() as browser:
        yield browser


@pytest.fixture(scope="session")
def server(browser, tmp_path_factory):
    """One explorer for all the tests, so its workspace holds other tests' runs too."""
    with driving.serving(tmp_path_factory.mktemp("explorer")) as server:
        yield server


@pytest.fixture
def page(browser, server):
    """A blank tab; `page.goto("?page=decide")` opens the explorer."""
    with driving.watched_page(browser, server) as page:
        yield page
