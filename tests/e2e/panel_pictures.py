"""Takes the pictures of docs/taking-sights.md: `PYTHONPATH=tests python -m e2e.panel_pictures`."""

import re
from pathlib import Path

from playwright.sync_api import sync_playwright

from e2e.boat import running_boat
from e2e.browser import launch_chromium
from e2e.panel import button, go_to, key_in, marked_time, open_panel

IMAGES = Path(__file__).parents[2] / "docs" / "images"


def take_pictures(boat, page):
    def picture(name):
        page.wait_for_timeout(1500)
        page.screenshot(path=IMAGES / f"panel-{name}.png")

    button(page, re.compile("^Vega")).click()
    picture("mark")
    button(page, re.compile("^MARK")).click()
    key_in(page, boat.ship.sight("Vega", 1.2, marked_time(page))["hs"])
    picture("hs")
    button(page, "Save sight").click()
    boat.save_sight("Capella", 0.9)
    boat.save_sight("Fomalhaut", -0.3)
    go_to(page, "Fix")
    picture("fix")
    page.locator(".figure").evaluate("(sheet) => sheet.scrollIntoView()")
    picture("sheet")

    go_to(page, "Sky")
    button(page, re.compile("colours$")).click()
    picture("sky")
    for _ in range(2):
        button(page, re.compile("colours$")).click()

    boat.ship.gnss_error_nm = 15
    page.wait_for_timeout(2000)
    boat.save_round(4, round="second")
    go_to(page, "Fix")
    picture("alarm")


if __name__ == "__main__":
    with running_boat() as server, sync_playwright() as playwright:
        server.reset(eye_m=3)
        browser = launch_chromium(playwright)
        take_pictures(
            server,
            open_panel(lambda _, __, **options: browser.new_page(base_url=server.url, **options), server),
        )
