"""The pages, in headless Chromium."""

import os
import shutil

import pandas as pd
import pytest
from playwright.sync_api import sync_playwright

from tests.helpers import counts

QUIET = ["--disable-background-networking", "--disable-component-update", "--disable-sync", "--disable-quic"]
NAMES = ["<script>alert(1)</script>", '$\\frac{ & "quoted" $', "../../東京", "W" * 80]
CHARTS = """charts => charts.map(svg => ({
    width: svg.getBoundingClientRect().width,
    label: svg.getAttribute("aria-label"),
    texts: [...svg.querySelectorAll("text")].map(text => text.textContent),
    marks: [...svg.querySelectorAll("[clip-path]")].filter(mark => mark.getBoundingClientRect().width > 3).length,
}))"""


@pytest.fixture(scope="module")
def browser():
    path = next(filter(None, map(shutil.which, ["chromium", "chromium-browser", "google-chrome"])), None)
    if not path and not os.environ.get("EPICORRECT_REQUIRE_BROWSER"):
        pytest.skip("chromium is not on the PATH")
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=path, args=QUIET)


@pytest.fixture
def visit(browser):
    """Open a page on a phone. It must ask for nothing, complain of nothing, and not scroll sideways."""
    page, trouble = browser.new_page(viewport={"width": 360, "height": 740}, offline=True), []
    page.on("console", lambda message: trouble.append(message.text))
    page.on("pageerror", lambda error: trouble.append(error))
    page.on("dialog", lambda dialog: (trouble.append(dialog.message), dialog.dismiss()))
    page.on("request", lambda request: request.is_navigation_request() or trouble.append(request.url))

    def opened(path):
        page.goto(path.as_uri())
        assert page.evaluate("document.documentElement.scrollWidth") <= 360
        return page

    yield opened
    page.close()
    assert trouble == []


@pytest.mark.parametrize(("places", "number"), [(["Highland"], 4), ([], 6)])
def test_charts_are_drawn_and_described(visit, run, tmp_path, places, number):
    run("report", *places, "--source", "example", "-o", tmp_path / "page.html")
    charts = visit(tmp_path / "page.html").eval_on_selector_all("svg[role=img]", CHARTS)
    assert len(charts) == number
    for chart in charts:
        assert chart["width"] > 300
        assert chart["marks"] > 3
        assert len(chart["label"]) > 40
        assert any("%" in text or "per day" in text for text in chart["texts"])


def test_the_danish_page(visit, run, data, tmp_path):
    variants = ["--variants", data / "ssi/variant-pcr-2022-01-24.csv", "--start", "2021-11-01"]
    run("report", "--source", data / "ssi/2023-02", *variants, "-o", tmp_path / "page.html")
    texts = [chart["texts"] for chart in visit(tmp_path / "page.html").eval_on_selector_all("svg", CHARTS)]
    assert ("Survey" in texts[1], "Omicron" in texts[4]) == (True, True)


def test_names_stay_text_and_the_index_sorts_and_links(visit, run, file, tmp_path):
    frame = pd.concat(counts(cases, days=3, location=name) for cases, name in zip([9, 100, 20, 3], NAMES, strict=True))
    source = file(frame.to_csv(index=False))
    run("report", "--source", source, "-o", tmp_path / "page.html")
    assert set(NAMES[:3]) <= set(visit(tmp_path / "page.html").eval_on_selector_all("svg", CHARTS)[1]["texts"])

    run("report", "--source", source, "--all", "-o", tmp_path / "site")
    page = visit(tmp_path / "site/index.html")
    for expected in ([1, 2, 0, 3], [3, 0, 2, 1]):
        page.get_by_role("button", name="Reported").first.click()
        assert page.locator("tbody a").all_text_contents() == [NAMES[position] for position in expected]
    links = {
        link.text_content(): link.evaluate("a => decodeURIComponent(a.getAttribute('href'))")
        for link in page.locator("a").all()
    }
    for name, link in links.items():
        assert visit(tmp_path / "site" / link).locator("h1").text_content() == name
    assert len(list((tmp_path / "site").iterdir())) == 5
