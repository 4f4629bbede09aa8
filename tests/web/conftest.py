"""Headless Chromium, and a gateway for its console."""

import re
import shutil
from contextlib import ExitStack

import pytest
from playwright.sync_api import expect, sync_playwright

from tests.support.desk import MARKET_MAKER, leave_breaks, open_floor
from tests.support.needs import need
from tests.support.patience import PATIENCE_SECONDS
from tests.support.process import TOKEN
from tests.web.browsing import DESKTOP, SECOND_TOKEN, home_of

expect.set_options(timeout=PATIENCE_SECONDS * 1000)


@pytest.fixture(scope="module")
def browser():
    need(shutil.which("chromium"), "chromium")
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=shutil.which("chromium"))


@pytest.fixture
def breaks():
    return []


@pytest.fixture
def tables():
    return MARKET_MAKER


@pytest.fixture
def parts():
    return {}


@pytest.fixture
def floor(tmp_path, breaks, tables, parts):
    (tmp_path / "second.token").write_text(SECOND_TOKEN)
    if breaks:
        leave_breaks(tmp_path, *breaks)
    with open_floor(tmp_path, tables, **parts) as floor:
        yield floor


@pytest.fixture
def visit(browser):
    """Opens a console. The browser logs a request that fails; any other error fails the test."""
    errors, strays = [], []
    with ExitStack() as stack:

        def visit(gateway, token=TOKEN, device=DESKTOP):
            context, home = stack.enter_context(browser.new_context(**device)), home_of(gateway)
            context.set_default_timeout(PATIENCE_SECONDS * 1000)

            def check(request):
                if not request.url.startswith(home) or TOKEN in request.url.partition("#")[0]:
                    strays.append(request.url)

            page = context.new_page()
            page.on("pageerror", lambda error: errors.append(str(error)))
            page.on("console", lambda message: errors.append(f"{message.text} {message.location}"))
            page.on("request", check)
            page.goto(f"{home}#token={token}" if token else home)
            return page

        yield visit
    assert [e for e in errors if not re.search(r"Failed to load.*/v1/", e)] == []
    assert strays == []


@pytest.fixture
def page(visit, floor):
    return visit(floor.gateway)
