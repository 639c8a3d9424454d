"""Fixtures for tests on a real server and in a real browser. Each installs what it needs, or fails."""

import pytest
from playwright.sync_api import sync_playwright

from celestial_geometry import Position
from e2e.boat import running_boat
from e2e.browser import Freeboard, launch_chromium

DESKTOP = {"width": 1280, "height": 800}


@pytest.fixture(scope="session")
def open_server():
    """The server with security off, as the last test left it."""
    with running_boat() as server:
        yield server


@pytest.fixture(scope="session")
def secure_server():
    """The server with security on, as the last test left it."""
    with running_boat(secure=True) as server:
        yield server


def _fresh(server, request):
    marker = request.node.get_closest_marker("boat")
    server.reset(**(marker.kwargs if marker else {"eye_m": 3}))
    return server


@pytest.fixture
def boat(open_server, request):
    """An empty logbook and a ship at dusk. `@pytest.mark.boat(...)` gives the arguments of `Boat.reset`."""
    return _fresh(open_server, request)


@pytest.fixture
def secure_boat(secure_server, request):
    """The same with security on."""
    return _fresh(secure_server, request)


@pytest.fixture(scope="session")
def browser():
    with sync_playwright() as playwright:
        yield launch_chromium(playwright)


@pytest.fixture
def new_page(browser):
    """`new_page(boat, user=None, **context_options)`: a page in a new profile, logged in as `user` if given.

    An uncaught error in one of our own scripts fails the test.
    """
    contexts, errors = [], []

    def open_page(server, user=None, **options):
        context = browser.new_context(**{"viewport": DESKTOP, "base_url": server.url, **options})
        contexts.append(context)
        context.set_default_timeout(20_000)
        if user:
            context.add_cookies(
                [{"name": "JAUTHENTICATION", "value": server.tokens[user], "url": server.url}]
            )
        page = context.new_page()
        page.on("pageerror", lambda error: errors.append(error.stack or ""))
        return page

    yield open_page
    for context in contexts:
        context.close()
    assert [stack for stack in errors if "/signalk-celestial/" in stack] == []


@pytest.fixture
def open_freeboard(new_page):
    """`open_freeboard(boat, user=None, zoom=10, **context_options)`: Freeboard, centred on the ship."""

    def open_it(server, user=None, zoom=10, **options):
        freeboard = Freeboard(new_page(server, user, **options), server.freeboard_url(zoom))
        if position := server.value("navigation.position"):
            freeboard.wait_until_centred(Position(position["latitude"], position["longitude"]))
        return freeboard

    return open_it
