"""Tries a report in headless Chromium: it loads, draws, and answers the mouse and the controls.

usage: scripts/python playwright scripts/browse_report.py REPORT.html [--screenshot PNG] [--storey N] [--plan]
       [--colour NAME] [--pace]
The browser is $CHROMIUM, or else `chromium` on the PATH.
"""

import argparse
import os
import shutil
import sys
from pathlib import Path

from playwright.sync_api import Page, sync_playwright

QUIET = ["--disable-gpu", "--disable-quic", "--disable-background-networking", "--disable-component-update"]
PAINTED = """() => {
  const canvas = document.getElementById("view");
  const { data } = canvas.getContext("2d").getImageData(0, 0, canvas.width, canvas.height);
  return data.filter((alpha, i) => i % 4 === 3 && alpha > 0).length / (data.length / 4);
}"""

# Whether any of the canvas's rim is painted, but for the corner of the north arrow.
CUT_OFF = """() => {
  const canvas = document.getElementById("view");
  const [context, w, h] = [canvas.getContext("2d"), canvas.width, canvas.height];
  const rims = [[0, 0, w, 2], [0, h - 4, w - 200, 2], [0, 0, 2, h], [w - 3, 0, 2, h - 200]];
  return rims.some((rim) => context.getImageData(...rim).data.some((value) => value > 0));
}"""
# The median time from one frame to the next while the view turns, in milliseconds.
PACE = """async () => {
  const times = [];
  for (let i = 0; i < 60; i++) {
    document.getElementById("view").dispatchEvent(new KeyboardEvent("keydown", { key: "ArrowLeft" }));
    times.push(await new Promise(requestAnimationFrame));
  }
  return times.slice(1).map((time, i) => time - times[i]).sort((a, b) => a - b)[29];
}"""


def expect(holds: bool, what: str) -> None:
    print("ok  " if holds else "FAIL", what)
    if not holds:
        sys.exit(1)


def picture(page: Page) -> str:
    page.wait_for_timeout(700)
    return str(page.evaluate("document.getElementById('view').toDataURL()"))


def shown(page: Page) -> int:
    return int(page.get_attribute("#view", "data-shown") or 0)


def try_view(page: Page) -> None:
    expect(page.evaluate(PAINTED) > 0.1, "geometry is drawn")
    page.uncheck("#shades")
    for width in (950, 1400):
        page.set_viewport_size({"width": width, "height": 800})
        picture(page)
        expect(not page.evaluate(CUT_OFF), f"the whole building is in a window of {width} pixels")
    page.click("#view")
    expect("U-value" in page.inner_text("#selection"), "a click tells of a surface")
    before = picture(page)
    page.mouse.down()
    page.mouse.move(300, 300, steps=3)
    page.mouse.up()
    expect(picture(page) != before, "a drag orbits")
    page.click("#home")
    whole = page.evaluate(PAINTED)
    page.fill("#section", "0.2")
    picture(page)
    expect(0 < page.evaluate(PAINTED) < whole, "the section cuts")
    page.click("#home")


def try_models(page: Page) -> None:
    page.select_option("#model", "boundaries")
    page.click("#view")
    text = page.inner_text("#selection")
    expect("m²" in text and "U-value" not in text, "the boundaries can be shown in place of the zones")
    for colour, words in [
        ("use", ["heated"]),
        ("side", ["outdoor air"]),
        ("type", ["external thermal"]),
        ("u", ["W/m²K"]),
        ("assumed", ["assumed", "given"]),
    ]:
        page.select_option("#colour", colour)
        expect(any(word in page.inner_text("#legend") for word in words), f"it colours by {colour}")
    for colour in ("construction", "zone"):
        before = picture(page)
        page.select_option("#colour", colour)
        expect(picture(page) != before, f"it colours by {colour}")
    page.check("#plan")
    # In a plan of a thousand rooms, none has room for a name until it is zoomed.
    if page.locator("#spaces tbody tr").count() > 500:
        page.hover("#view")
        page.mouse.wheel(0, -800)
        picture(page)
    expect(int(page.get_attribute("#view", "data-named") or 0) > 0, "a plan names its rooms")
    page.click("#home")


def try_panels(page: Page) -> None:
    everything, legend = shown(page), page.inner_text("#legend")
    page.select_option("#storey", index=1)
    expect(0 < shown(page) < everything, "a storey filters")
    page.select_option("#colour", "space")
    expect(page.inner_text("#legend") != legend, "the legend follows the colours")
    page.click("#spaces th:has-text('Volume')")
    volumes = [float(text.replace(",", "")) for text in page.locator("#spaces td:nth-child(4)").all_inner_texts()]
    expect(len(volumes) > 0 and volumes == sorted(volumes), "the spaces sort")
    expect("Heated floor area" in page.inner_text("#figures"), "the figures are there")
    expect("Ground" in page.inner_text("#assumptions"), "the assumptions are there")
    if page.locator("details").count():
        expect(page.locator("details:not([open]) .finding").count() == 0, "a group is one line until opened")
        page.locator("details").last.evaluate("details => details.open = true")
        page.wait_for_selector(".finding")
        before = picture(page)
        page.locator(".finding").last.dispatch_event("click")
        expect(picture(page) != before, "a finding moves the view")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("report", type=Path)
    parser.add_argument("--screenshot", type=Path, help="save the first view")
    parser.add_argument("--storey", type=int, help="show this storey in the screenshot, counted from 1")
    parser.add_argument("--plan", action="store_true", help="show the plan in the screenshot")
    parser.add_argument("--colour", default="class", help="colour the screenshot by this, such as use or u")
    parser.add_argument("--pace", action="store_true", help="print the time of a frame while the view turns")
    arguments = parser.parse_args()
    chromium = os.environ.get("CHROMIUM") or shutil.which("chromium") or sys.exit("install chromium, or set CHROMIUM")
    with sync_playwright() as playwright:
        page = playwright.chromium.launch(executable_path=chromium, args=QUIET).new_page()
        page.set_viewport_size({"width": 1400, "height": 800})
        address = arguments.report.resolve().as_uri()
        faults: list[str] = []
        page.on("console", lambda message: faults.append(message.text) if message.type == "error" else None)
        page.on("pageerror", lambda error: faults.append(str(error)))
        page.on("request", lambda request: faults.append(request.url) if request.url != address else None)
        page.goto(address)
        expect(not faults, f"it loads, offline and with no error {faults or ''}")
        if arguments.screenshot:
            page.select_option("#storey", index=arguments.storey or 0)
            page.select_option("#colour", arguments.colour)
            page.set_checked("#plan", arguments.plan)
            page.screenshot(path=arguments.screenshot)
            page.click("#home")
        if arguments.pace:
            print(f"     a frame takes {page.evaluate(PACE):.0f} ms")
            page.click("#home")
        try_view(page)
        try_models(page)
        try_panels(page)
        expect(not faults, f"no error since {faults or ''}")


if __name__ == "__main__":
    main()
