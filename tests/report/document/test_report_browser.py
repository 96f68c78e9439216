"""The HTML report in a real browser."""

import shutil

import pytest

import hydromesh as hm
from hydromesh.report.write import write_report
from tests.report.report_designs import HOSTILE, hostile_tables

CHROMIUM = shutil.which("chromium") or shutil.which("chromium-browser")
QUIET = ["--disable-gpu", "--disable-background-networking", "--disable-component-update"]
# How far across the canvas the pixels of B's colour lie.
FIND_B = """() => {
  const view = document.getElementById("view"), found = [];
  const { data } = view.getContext("2d").getImageData(0, 0, view.width, view.height);
  for (let i = 0; i < data.length; i += 4)
    if (data[i] == 0x14 && data[i + 1] == 0x56 && data[i + 2] == 0x8f) found.push(i / 4);
  return found.reduce((sum, i) => sum + (i % view.width), 0) / found.length / view.width;
}"""


@pytest.mark.skipif(CHROMIUM is None, reason="there is no chromium on PATH")
def test_the_page_works_offline_and_its_slider_moves_b(tmp_path):
    from playwright.sync_api import expect, sync_playwright

    path, faults, requests = tmp_path / "report.html", [], []
    write_report(hm.check(hm.make_design(hostile_tables())), path, owner_page=False)
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=CHROMIUM, args=QUIET)
        page = browser.new_page(viewport={"width": 380, "height": 800})
        page.on("console", lambda it: faults.append(it.text) if it.type == "error" else None)
        page.on("pageerror", lambda it: faults.append(it))
        page.on("dialog", lambda it: (faults.append(it.message), it.dismiss()))
        page.on("request", lambda it: requests.append(it.url))
        page.goto(path.as_uri())

        text = page.inner_text("main")
        assert [name for name in HOSTILE if name not in text] == []
        assert page.evaluate("document.documentElement.scrollWidth") <= 380
        assert page.evaluate("[...document.images].every((it) => it.naturalWidth > 0)")

        upright = page.evaluate(FIND_B)
        page.locator("#heel").fill(str(int(page.input_value("#heel")) + 20))
        # Wall-sided: B moves BM·tan 20° = 0.485 m to starboard.
        expect(page.locator("#pose")).to_contain_text("y −0.485 m", timeout=30_000)
        heeled = page.evaluate(FIND_B)
        assert heeled > upright + 0.01

        for _ in range(10):
            page.locator("#view").press("ArrowLeft")
        page.wait_for_function(f"() => Math.abs(({FIND_B})() - {heeled}) > 0.01")
        browser.close()
    assert faults == []
    assert [url for url in requests if not url.startswith("data:")] == [path.as_uri()]
