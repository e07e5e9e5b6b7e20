"""Uses a report as a modeller would, with a mouse, a keyboard, fingers and a printer. For browse_report.py."""

import re
from pathlib import Path
from typing import Any

from playwright.sync_api import Page
from report_page import SHARES, expect, marked, number, painted, picture, plan_names, rows, settle

# Whether any of the canvas's rim is painted, but for the corner of the north arrow.
CUT_OFF = """() => {
  const canvas = document.getElementById("view");
  const [context, w, h] = [canvas.getContext("2d"), canvas.width, canvas.height];
  const rims = [[0, 0, w, 2], [0, h - 4, w - 200, 2], [0, 0, 2, h], [w - 3, 0, 2, h - 200]];
  return rims.some((rim) => context.getImageData(...rim).data.some((value) => value > 0));
}"""
# The shape in which each picture is laid out, over the shape in which it was drawn.
STRETCH = "(all) => all.map((canvas) => canvas.clientWidth / canvas.clientHeight / (canvas.width / canvas.height))"
FOCUSED = "document.activeElement.id || document.activeElement.closest('[id]').id"
# Of a building with many rooms, so many are clicked.
ROOMS_TRIED = 4


def try_mouse(page: Page) -> None:
    expect(painted(page) > 0.1, "geometry is drawn")
    page.uncheck("#shades")
    for width in (950, 1400):
        page.set_viewport_size({"width": width, "height": 800})
        settle(page)
        expect(not page.evaluate(CUT_OFF), f"the whole building is in a window of {width} pixels")
    page.click("#view")
    expect("U-value" in page.inner_text("#selection") and marked(page) > 0, "a click marks a face and tells of it")
    before = picture(page)
    page.mouse.down()
    page.mouse.move(300, 300, steps=3)
    page.mouse.up()
    expect(picture(page) != before, "a drag turns the view")
    page.click("#home")
    whole = painted(page)
    page.fill("#section", "0.2")
    expect(0 < painted(page) < whole, "the section cuts")
    page.click("#home")
    page.uncheck("#shades")
    page.select_option("#model", "boundaries")
    settle(page)
    page.click("#view")
    expect("Boundary" in page.inner_text("#selection"), "the boundaries can be shown in place of the zones")
    page.select_option("#model", "fabric")
    settle(page)
    page.click("#view")
    expect("Element" in page.inner_text("#selection"), "and so can the architect's model")
    page.click("#home")


def try_colours(page: Page) -> None:
    for colour, word in [("use", "heated"), ("side", "outdoor air"), ("type", "external"), ("u", "W/m²K")]:
        page.select_option("#colour", colour)
        expect(word in page.inner_text("#legend"), f"it colours by {colour}")
    pictures = set()
    for colour in page.eval_on_selector_all("#colour option", "(all) => all.map((option) => option.value)"):
        page.select_option("#colour", colour)
        pictures.add(picture(page))
    expect(len(pictures) >= 8, "the other colourings differ")
    page.click("#home")
    for where in ("3D", "plan"):
        page.set_checked("#plan", where == "plan")
        for control in ("inner", "walls", "junctions"):
            before = picture(page)
            page.check(f"#{control}")
            expect(picture(page) != before, f"the {control} are laid over the model in {where}")
            page.uncheck(f"#{control}")
    expect(len(plan_names(page)) > len("Plan of "), "a plan names its rooms")
    page.click("#home")


def try_rooms(page: Page) -> None:
    page.click("#rooms-tab")
    page.click("#rooms th button:text-is('m³')")
    volumes = [number(row[4]) for row in rows(page, "#rooms tbody tr")]
    expect(volumes and volumes == sorted(volumes), "the rooms sort")
    # What hid a room before must not hide it now.
    page.select_option("#storey", index=1)
    page.fill("#section", "0.05")
    for row in page.locator("#rooms tbody tr").all()[:: max(1, len(volumes) // ROOMS_TRIED)]:
        row.click()
        with_rest = painted(page)
        page.check("#alone")
        expect(0.002 < painted(page) <= with_rest, f"{page.inner_text('#selected-title')} is in view, and alone")
        page.uncheck("#alone")
    name = rows(page, "#rooms tbody tr")[-1][0]
    page.fill("#search", name)
    found = [row[0] for row in rows(page, "#rooms tbody tr")]
    expect(name in found and (len(found) < len(volumes) or len(volumes) == 1), "a room is found by its name")


def try_print(page: Page, summary: Any, path: Path | None) -> None:
    """With a search and a selection left from before."""
    page.pdf(path=path, prefer_css_page_size=True)
    page.emulate_media(media="print")
    expect(page.locator("#rooms tbody tr:visible").count() == len(summary["spaces"]), "the print has every room")
    panels = ["#verdict", "#constructions", "#findings", "#run"]
    expect(all(page.is_visible(panel) for panel in panels), "and every panel")
    storeys = {space["storey"] for space in summary["spaces"]}
    expect(page.locator("#plans canvas:visible").count() >= len(storeys - {None}), "and a plan of each storey")
    stretches = page.eval_on_selector_all("figure canvas", STRETCH)
    expect(all(abs(stretch - 1) < 0.01 for stretch in stretches), "in proportion")
    shares = [canvas.evaluate(SHARES)["painted"] for canvas in page.locator("figure canvas").all()]
    keeps = page.eval_on_selector("#plans .legend i", "(key) => getComputedStyle(key).printColorAdjust") == "exact"
    expect(min(shares) > 0.001 and keeps, "and in colour")
    page.emulate_media(media="screen")


def try_sheets(page: Page) -> None:
    page.add_style_tag(content="body > :not(#plans) { display: none !important }")
    for is_landscape in (False, True):
        sheets = len(re.findall(rb"/Type /Page\b", page.pdf(format="A4", landscape=is_landscape)))
        plans = page.locator("#plans figure").count()
        expect(0 < sheets <= plans, f"{plans} plans take {sheets} sheets{' in landscape' if is_landscape else ''}")


def tab_to(page: Page, name: str) -> set[str]:
    """Presses Tab until the focus is on or in an element, and returns the ids that it passed."""
    passed = set()
    for _ in range(60):
        page.keyboard.press("Tab")
        passed.add(page.evaluate(FOCUSED))
        if name in passed:
            return passed
    expect(False, f"the keyboard reaches {name}")
    return passed


def try_keyboard(page: Page) -> None:
    controls = page.eval_on_selector_all("#controls [id]:not([hidden] *)", "(all) => all.map((own) => own.id)")
    expect(tab_to(page, "view") >= set(controls), "Tab reaches every control, then the view")
    outline = page.eval_on_selector("#view", "(view) => getComputedStyle(view).outlineStyle")
    expect(outline != "none", "the focus is seen")
    for key in ("ArrowLeft", "+", "Enter", "Escape"):
        before = picture(page)
        page.keyboard.press(key)
        expect(picture(page) != before, f"the view answers {key}")
    tab_to(page, "account-tab")
    page.keyboard.press("ArrowRight")
    tab_to(page, "search")
    for _ in range(page.locator("#rooms thead button").count() + 1):
        page.keyboard.press("Tab")
    page.keyboard.press("Enter")
    expect(page.inner_text("#selected-title") == rows(page, "#rooms tbody tr")[0][0], "the keyboard picks a room")


def swipe(page: Page, start: list[tuple[int, int]], end: list[tuple[int, int]]) -> None:
    """Moves each finger from its start to its end."""
    session = page.context.new_cdp_session(page)
    steps = 8
    for step in range(steps + 1):
        points = [
            {"id": finger, "x": a[0] + (b[0] - a[0]) * step / steps, "y": a[1] + (b[1] - a[1]) * step / steps}
            for finger, (a, b) in enumerate(zip(start, end, strict=True))
        ]
        session.send("Input.dispatchTouchEvent", {"type": "touchMove" if step else "touchStart", "touchPoints": points})
    session.send("Input.dispatchTouchEvent", {"type": "touchEnd", "touchPoints": []})


def try_touch(page: Page) -> None:
    expect(page.evaluate("document.documentElement.scrollWidth <= 768"), "in portrait the page fits its width")
    top, height = page.eval_on_selector("#stage", "(stage) => [stage.offsetTop, stage.offsetHeight]")
    y = top + height // 2
    page.tap("#view")
    expect(page.is_visible("#selection"), "a tap picks a face")
    whole = painted(page)
    swipe(page, [(184, y), (584, y)], [(334, y), (434, y)])
    expect(painted(page) < whole / 4, "two fingers zoom")
    before = picture(page)
    swipe(page, [(200, y)], [(500, y)])
    expect(picture(page) != before and page.evaluate("scrollY") == 0, "one finger turns the view")
    swipe(page, [(384, y + 100)], [(384, y - 150)])
    settle(page)
    expect(page.evaluate("scrollY") > 0, "and up or down, it scrolls the page")
