"""Tries the app in headless Chromium, from a file and offline, against the native engine.

usage: scripts/python playwright scripts/browse_app.py ENGINE APP.html [MODEL.ifc...]
With no model it makes each kind of edit on the sample. With some, it compares their figures and their times.
"""

import argparse
import json
import math
import shutil
import tempfile
import time
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

from browser import SAMPLE, launched, run, watched
from playwright.sync_api import Browser, Page
from report_page import expect
from workbench_edits import Bench, download, try_sample

#: Sines and the like may differ in their last bit from one system to the next.
WITHIN = 1e-3
#: The milliseconds that a user takes to find their file.
LOOKING = 3000
# From a change of the chosen files to the engine's answer, in seconds; the page is painted after that.
WATCH_OPENING = """() => {
  document.getElementById("files").addEventListener("change", () => {
    const start = performance.now();
    new MutationObserver(() => (window.opening ??= (performance.now() - start) / 1e3))
      .observe(document.getElementById("start"), { attributeFilter: ["hidden"] });
  });
}"""


def figures(model: Any) -> dict[str, float]:
    """Of a JSON export: each room's size under its name, and the sums of the faces, which may be cut otherwise."""
    found: dict[str, float] = {}

    def add(name: str, value: float) -> None:
        found[name] = found.get(name, 0.0) + value

    for zone in model["zone_model"]["zones"]:
        for room in zone["rooms"]:
            for key in ("floor_area", "volume"):
                add(f"{room['spaces']}, {zone['name']}, {zone['use']}: {key}", room[key])
    for surface in model["zone_model"]["surfaces"]:
        add(f"{surface['side']} area", surface["area"])
        for face in (surface, *surface["openings"]):
            add(f"{surface['side']} W/K", face["area"] * (face["u_value"] or 0))
        add("openings", sum(opening["area"] for opening in surface["openings"]))
    for junction in model["zone_model"]["junctions"]:
        add("junctions", junction["length"])
    return found


def agrees(page: Page, engine: Path, model: Path, folder: Path) -> bool:
    shutil.copy(download(page, "toml"), folder / "rules.toml")
    shutil.copy(download(page, "materials"), folder / "ours.csv")
    run(engine, "export", model, "-o", folder / "own.json", "--project", folder / "rules.toml")
    native, app = (figures(json.loads(path.read_bytes())) for path in (folder / "own.json", download(page, "json")))
    for name in native.keys() | app.keys():
        if not math.isclose(native.get(name, math.nan), app.get(name, math.nan), rel_tol=WITHIN, abs_tol=WITHIN):
            print(f"     {name}: {native.get(name)} natively, {app.get(name)} in the app")
            return False
    return True


@contextmanager
def opened(browser: Browser, app: Path, engine: Path, model: Path) -> Iterator[Bench]:
    with tempfile.TemporaryDirectory() as folder, watched(browser, app.as_uri()) as page:
        yield Bench(page, lambda own: agrees(own, engine, model, Path(folder)))


def try_whole(bench: Bench) -> None:
    page = bench.page
    page.click("#sample")
    bench.idle()
    print(f"     the sample is shown {page.evaluate('performance.now()') / 1e3:.2f} s after the page was asked for")
    expect(bench.compare(page), "the sample has the native engine's rooms and figures")
    for what in ("idf", "osm", "hbjson", "gbxml", "inp", "xlsx", "html", "ifc", "bcf", "glb"):
        expect(download(page, what).stat().st_size > 1000, f"it hands on {what}")
    page.click("#simulate")
    expect("EP-Launch" in page.inner_text("#question"), "for a simulation it says what to do with the IDF")
    page.keyboard.press("Escape")
    try_sample(bench)

    rules, loss = bench.rules(), bench.figure("Fabric heat loss")
    page.click("#another")
    page.set_input_files("#files", {"name": "letter.ifc", "mimeType": "text/plain", "buffer": b"Dear architect"})
    page.wait_for_selector("#notice-failure")
    expect("IFC" in bench.failure(), f"a file that is no IFC is told: {bench.failure()}")
    page.click("#back")
    expect(bench.rules() == rules, "and the model lives on")

    table = download(page, "materials").read_bytes()
    page.reload()
    page.click("#sample")
    page.wait_for_selector("#notice-failure:has-text('ours.csv')")
    page.set_input_files("#files", {"name": "ours.csv", "mimeType": "text/csv", "buffer": table})
    page.wait_for_selector("#start", state="hidden")
    expect(bench.rules() == rules and bench.figure("Fabric heat loss") == loss, "the rules survive a reload")

    # Within one task of the page, so that the engine cannot have answered.
    page.click("#settings-tab")
    page.evaluate("""async () => {
      const field = document.getElementById("options-ground_level");
      field.value = 2;
      field.dispatchEvent(new Event("change"));
      for (let i = 0; i < 9; i++) await null;
      document.querySelector("#notice-busy button").click();
    }""")
    expect("stopped" in bench.failure() and bench.rules() == rules, "a run is stopped, and the model is as it was")


def try_model(bench: Bench, engine: Path, model: Path) -> None:
    page = bench.page
    page.wait_for_timeout(LOOKING)
    page.evaluate(WATCH_OPENING)
    page.set_input_files("#files", model)
    page.wait_for_selector("#start[hidden], #notice-failure", state="attached", timeout=0)
    expect(not bench.failure(), f"{model.name} opens {bench.failure()}")
    with tempfile.TemporaryDirectory() as folder:
        start = time.perf_counter()
        run(engine, "report", model, "-o", Path(folder) / "report.html", "--threads", "1")
        native, own = time.perf_counter() - start, page.evaluate("window.opening")
    print(f"     in {own:.2f} s, which is {own / native:.1f} times the {native:.2f} s of a report on one thread")
    expect(bench.compare(page), "  with the native engine's rooms and figures")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("engine", type=Path)
    parser.add_argument("app", type=Path)
    parser.add_argument("models", type=Path, nargs="*")
    arguments = parser.parse_args()
    engine, app = arguments.engine.resolve(), arguments.app.resolve()
    print(f"     the app has {app.stat().st_size / 1e6:.1f} MB")
    with launched() as browser:
        if not arguments.models:
            with opened(browser, app, engine, SAMPLE) as bench:
                try_whole(bench)
        for model in arguments.models:
            with opened(browser, app, engine, model) as bench:
                try_model(bench, engine, model)


if __name__ == "__main__":
    main()
