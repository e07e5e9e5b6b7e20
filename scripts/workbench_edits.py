"""Makes each kind of edit in a workbench, as a modeller would. For browse_workbench.py and browse_app.py."""

import tomllib
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from playwright.sync_api import Page
from report_page import expect, number, picture, plan_names, rows, settle

# The pixel of the view at which a point of the file is seen.
PIXEL = """async (point) => {
  const [{ view }, { data }] = await Promise.all([import("#report/controls.js"), import("#report/data.js")]);
  const project = view.camera.projection(view.canvas.clientWidth, view.canvas.clientHeight);
  return project(point.map((value, axis) => value - data.site.origin[axis]));
}"""
# Points on the ground floor of the sample.
OFFICE_1, OFFICE_2, CORRIDOR = (2.0, 1.5), (7.0, 1.5), (5.0, 6.5)
WEST_WALL, WINDOW, PARTITION = (0.0, 2.0), (2.2, 0.0), (4.5, 2.0)


@dataclass
class Bench:
    page: Page
    #: Holds the workbench's model against what the command makes of its project file.
    compare: Callable[[Page], bool]

    def idle(self) -> None:
        self.page.wait_for_selector("body[aria-busy=false]", state="attached", timeout=300_000)
        settle(self.page)

    def figure(self, name: str) -> float:
        self.idle()
        return number(dict(rows(self.page, "#figures dl"))[name])

    def failure(self) -> str:
        self.idle()
        return "".join(self.page.locator("#notice-failure span").all_inner_texts())

    def click_at(self, point: tuple[float, ...], *, adds: bool = False) -> None:
        settle(self.page)
        x, y, _ = self.page.evaluate(PIXEL, [*point, 0.0][:3])
        self.page.click("#view", position={"x": x, "y": y}, modifiers=["Control"] if adds else [])

    def type(self, field: str, text: str) -> None:
        self.page.fill(field, text)
        self.page.press(field, "Enter")

    def rules(self) -> Any:
        self.idle()
        return tomllib.loads(download(self.page, "toml").read_text("utf-8"))

    def last(self, table: str) -> Any:
        """The last rule of a table of the project file."""
        return self.rules().get(table, [{}])[-1]

    def is_sound(self) -> bool:
        self.idle()
        return self.page.inner_text("#verdict").startswith("Sound")

    def made(self, what: str, holds: object) -> None:
        failure = self.failure()
        expect(not failure and holds, f"{what} {failure}")
        expect(self.compare(self.page), "  and the command makes the same of the project file")


def download(page: Page, what: str) -> Path:
    page.click("#export")
    with page.expect_download(timeout=300_000) as waiting:
        page.click(f"#export-{what}")
    return waiting.value.path()


def try_rooms(bench: Bench) -> None:
    page = bench.page
    page.check("#plan")
    floor = bench.figure("Heated floor")
    bench.click_at(OFFICE_1)
    page.press("#view", "+")
    place = page.evaluate(PIXEL, [*OFFICE_1, 0])
    page.select_option("#use", "unheated")
    bench.made("a room is unheated", bench.last("rooms")["use"] == "unheated")
    expect(bench.figure("Heated floor") == floor - 20 and "−19.8" in page.inner_text("#figures"), "the head says so")
    is_kept = page.inner_text("#selected-title") == "Office 0.1" and page.evaluate(PIXEL, [*OFFICE_1, 0]) == place
    expect(is_kept, "the selection and the camera stay")
    page.click("#undo")
    bench.made("it is undone", "rooms" not in bench.rules() and bench.figure("Heated floor") == floor)
    page.press("#view", "-")

    name = '<b>"Studio"</b> # ü'
    bench.type("#room-name", name)
    bench.made("a room is named", bench.last("rooms")["name"] == name)
    expect(page.inner_text("#selected-title") == name and name in plan_names(page), "and its name stays text")
    bench.click_at(OFFICE_2, adds=True)
    bench.type("#unit", "Flat 1")
    bench.made("two rooms are a dwelling", bench.last("rooms")["unit"] == "Flat 1")
    zones = bench.figure("Zones")
    bench.type("#zone", "South")
    bench.made("and one zone", bench.figure("Zones") == zones - 1)
    page.select_option("#scope", "storey")
    page.select_option("#programme", "office")
    office = {"where": {"storey": "Ground floor"}, "programme": "office"}
    bench.made("a storey has a programme", bench.last("rooms") == office)
    bench.type("#heating", "900")
    is_refused = "heating" in bench.failure() and page.input_value("#heating") != "900"
    expect(is_refused and bench.last("rooms") == office, "a bad value is told, and the model stays")


def try_faces(bench: Bench) -> None:
    page = bench.page
    losses = [bench.figure("Fabric heat loss")]

    def loses_less() -> bool:
        losses.append(bench.figure("Fabric heat loss"))
        return losses[-1] < losses[-2]

    bench.click_at(WEST_WALL)
    expect("west" in page.inner_text("#selected-title").lower(), "a wall is picked in the plan")
    page.check("#party")
    bench.made("it is a party wall", loses_less() and bench.last("surfaces")["adiabatic"])
    page.keyboard.press("Control+z")
    bench.made("which the keyboard undoes", not loses_less() and "surfaces" not in bench.rules())
    page.select_option("#scope", "building")
    bench.type("#u-value", "0.15")
    walls = {"where": {"role": "outer wall"}, "u_value": 0.15}
    bench.made("each wall's U-value", loses_less() and bench.last("surfaces") == walls)
    bench.click_at(WINDOW)
    page.select_option("#scope", "storey")
    bench.type("#u-value", "0.8")
    bench.made("that of a storey's windows", loses_less() and bench.last("openings")["u_value"] == 0.8)
    bench.type("#gain", "0.4")
    bench.made("their solar gain", bench.last("openings")["solar_gain"] == 0.4)
    bench.type("#blinds", "20")
    bench.made(
        "their blinds", bench.last("openings")["blinds"]["passes"] == 0.2 and page.input_value("#blinds") == "20"
    )

    page.click("#home")
    bench.click_at((2.0, 2.0, 6.3))
    expect(page.inner_text("#selected-title").lower().startswith("roof"), "a roof is picked in 3D")
    page.select_option("#scope", "element")
    bench.type("#insulation", "160")
    bench.made("it is insulated", loses_less() and bench.last("surfaces")["insulation"]["thickness"] == 0.16)

    page.check("#plan")
    bench.click_at(PARTITION)
    page.select_option("#fate", "ignored")
    bench.made("an element is left out", bench.last("elements")["treat_as"] == "ignored")
    page.click("#rules-tab")
    page.click("#rules .rule:has-text('treat_as') .link")
    bench.made("and its rule is removed", "elements" not in bench.rules())


def try_drawing(bench: Bench) -> None:
    page = bench.page
    for tool, x in (("divider", 12.0), ("wall", 6.0)):
        zones = bench.figure("Zones")
        page.click(f"#draw-{tool}")
        # Each end is a little off its wall.
        bench.click_at((x, 0.06 if tool == "divider" else 4.64))
        bench.click_at((x + 0.04, 7.93))
        bench.made(f"a {tool} snaps to the walls", bench.figure("Zones") == zones + 1)
    before = picture(page)
    page.click("#draw-neighbour")
    page.fill("#height", "12")
    for corner in [(2, -1), (8, -1), (8, -1.8), (2, -1)]:
        bench.click_at(corner)
    bench.made("a neighbour", bench.last("neighbours")["height"] == 12 and picture(page) != before)


def try_settings(bench: Bench) -> None:
    page = bench.page
    page.click("#settings-tab")
    for table, key, value in [("site", "north", 30), ("options", "ground_level", 0.5), ("junctions", "corner", 0.2)]:
        bench.type(f"#{table}-{key}", str(value))
        bench.made(f"{key} is set", bench.rules()[table][key] == value)
    page.select_option("#options-typical", "1990s")
    bench.made("the period", bench.rules()["options"]["typical"] == "1990s")
    page.select_option("#options-zones", "storey")
    bench.made("the zoning", bench.rules()["options"]["zones"] == "storey")
    materials = download(page, "materials").read_bytes()
    page.set_input_files("#files", {"name": "ours.csv", "mimeType": "text/csv", "buffer": materials})
    page.wait_for_selector("#rules :text('ours.csv')", state="attached")
    bench.made("the materials", bench.rules()["options"]["materials"] == "ours.csv")

    loss = bench.figure("Fabric heat loss")
    page.select_option("#variant", "new")
    bench.type("#variant-name", "retrofit")
    page.wait_for_selector("#source:has-text('retrofit')")
    bench.idle()
    bench.click_at(WINDOW)
    bench.type("#u-value", "0.5")
    bench.idle()
    is_lower = bench.figure("Fabric heat loss") < loss
    page.select_option("#variant", "")
    bench.made("a variant has its own rule", is_lower and bench.rules()["variants"]["retrofit"]["openings"])
    expect(bench.figure("Fabric heat loss") == loss, "and the building is as it was")


def try_sample(bench: Bench) -> None:
    for trial in (try_rooms, try_faces, try_drawing, try_settings):
        trial(bench)


def try_flawed(bench: Bench) -> None:
    """Of the building that the models crate calls flawed, whose kitchen has a hole of 14.4 m²."""
    page = bench.page
    page.wait_for_selector("#doubts .answer:has-text('W/K')")
    expect(not bench.is_sound(), "a doubt's answers say what they would change")
    page.click("#doubts .answer >> nth=0")
    bench.made("one click decides it", bench.is_sound())
    page.click("#undo")
    bench.idle()
    bench.type("#doubts form input >> nth=0", "Open, as drawn")
    bench.made("it is accepted with a note", bench.last("accepted")["note"] == "Open, as drawn")
    page.click("#accepted .link")
    bench.made("and asked again", "accepted" not in bench.rules())
    bench.click_at((10.0, 0.0, 1.4))
    page.click("#close-hole")
    bench.made("a hole is closed with a click", bench.is_sound() and bench.last("patches")["kind"] == "wall")
