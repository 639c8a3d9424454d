"""Releases of Freeboard that have no plugin overlays, served to the browser in place of the server's own."""

import subprocess
from urllib.parse import urlparse

import pytest
from playwright.sync_api import expect

from e2e.boat import eventually
from e2e.browser import COUNT_PIXELS, FREEBOARD_ROUTE_GREEN, icon_button

FREEBOARD = "/@signalk/freeboard-sk/"


@pytest.fixture
def open_release(boat, new_page, tmp_path):
    def open_it(version):
        npm = [boat.toolchain.bin_dir / "npm", "pack", "--silent", f"@signalk/freeboard-sk@{version}"]
        tarball = subprocess.check_output(npm, cwd=tmp_path, env=boat.toolchain.environment(), text=True)
        subprocess.run(["tar", "xzf", tarball.strip()], cwd=tmp_path, check=True)

        def serve(route):
            name = urlparse(route.request.url).path.removeprefix(FREEBOARD) or "index.html"
            file = tmp_path / "package" / "public" / name
            route.fulfill(**({"path": file} if file.is_file() else {"status": 404}))

        # Chromium does not count a page that we hand it as local, and would keep it from the server's stream.
        page = new_page(boat, permissions=["local-network-access"])
        page.route(f"**{FREEBOARD}**", serve)
        page.goto(boat.freeboard_url())
        # It says that the online charts are out of reach, perhaps from under another dialog.
        page.get_by_role("button", name="OK", exact=True, include_hidden=True).dispatch_event("click")
        return page

    return open_it


def count_pixels(page, color):
    return page.evaluate(f"(color) => ({COUNT_PIXELS})(color)", color)


def show_the_layer_from_settings(boat, page):
    """As docs/install.md says."""
    page.get_by_role("tab", name="Resources").click()
    page.get_by_text("celestialLines").click()
    page.locator("mat-dialog-container mat-toolbar").get_by_role("button").click()
    icon_button(page, "layers").first.click()
    page.get_by_role("menuitem", name="celestialLines").click()
    page.locator("mat-bottom-sheet-container").get_by_role("checkbox").check()
    for line in boat.plot("lop"):
        eventually(lambda: count_pixels(page, line["properties"]["color"]) > 50)  # noqa: B023


def test_freeboard_2_draws_the_lines_as_a_resource_set_and_no_line_is_a_route(boat, open_release):
    boat.save_round()
    page = open_release("2.24.2")
    page.get_by_role("button", name="Get Started").click()
    show_the_layer_from_settings(boat, page)
    assert boat.request("GET", "/signalk/v2/api/resources/routes").json == {}
    [ellipse] = boat.request("GET", "/signalk/v2/api/resources/regions").json.values()
    assert ellipse["feature"]["geometry"]["type"] == "Polygon"


def test_freeboard_3_1_has_the_panel_and_the_resource_set_and_shows_a_new_route(boat, open_release):
    boat.save_round()
    page = open_release("3.1.1")
    icon_button(page, "flare").click()
    panel = page.frame_locator("iframe[src*='signalk-celestial/index.html']")
    expect(panel.get_by_role("button", name="Save sight")).to_be_visible()
    assert boat.api("POST", "/routes", {"from": "ship", "to": "17N 61 48W"}).status == 201
    eventually(lambda: count_pixels(page, FREEBOARD_ROUTE_GREEN) > 100)
    icon_button(page, "menu").first.click()
    page.get_by_role("menuitem", name="Settings").click()
    show_the_layer_from_settings(boat, page)
