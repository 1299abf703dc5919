import shutil

import pytest
from playwright.sync_api import sync_playwright

from conftest import HOSTILE


@pytest.mark.parametrize("width", [1280, 375])
def test_the_page_loads_offline_without_errors(report, width):
    address, requests, complaints = (report / "index.html").as_uri(), [], []
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=shutil.which("chromium"))
        page = browser.new_page(viewport={"width": width, "height": 800})
        page.on("request", lambda request: requests.append(request.url))
        for event in ("console", "pageerror", "dialog"):
            page.on(event, lambda complaint: complaints.append(complaint))
        page.goto(address)

        assert (requests, complaints) == ([address], [])
        assert page.inner_text("h1") == "2 of 5 claims passed"
        assert HOSTILE in page.inner_text("body")
        assert page.locator("script, img").count() == 0
        assert page.evaluate("document.documentElement.scrollWidth") <= width
        # Every link leads somewhere.
        assert page.evaluate("[...document.links].every(a => document.querySelector(a.hash))")
        colour = "badge => getComputedStyle(badge).backgroundColor"
        assert len({badge.evaluate(colour) for badge in page.locator(".tally .badge").all()}) == 3
