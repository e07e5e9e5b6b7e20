"""Holds what a report says against the JSON of the same run. For browse_report.py."""

from collections import Counter
from typing import Any

from playwright.sync_api import Page
from report_page import expect, marked, number, painted, picture, plan_names, rows

# Half of the last place of a figure with one decimal.
TENTH = 0.051
# For each heated room of the plan that is shown: its name, its floor area, and the area that is filled for it.
FILLED = """async () => {
  const { view } = await import("#report/controls.js");
  const { data, spaceBoxes, useOf } = await import("#report/data.js");
  const { patches, storey } = view.scene.plan;
  const context = new OffscreenCanvas(200, 200).getContext("2d", { willReadFrequently: true });
  return data.spaces.flatMap(({ title, room }, space) => {
    const { low, high } = spaceBoxes()[space];
    if (!room || useOf(space) !== "room" || !storey.owns(space) || storey.isOverhead(low[2])) return [];
    const [wide, deep] = [high[0] - low[0], high[1] - low[1]];
    context.reset();
    context.scale(200 / wide, 200 / deep);
    context.translate(-low[0], -low[1]);
    for (const { body, path } of patches) {
      if (body.piece.space === space && body.piece.class !== "virtual") context.fill(path);
    }
    const cover = context.getImageData(0, 0, 200, 200).data.reduce((sum, value) => sum + value, 0) / 255;
    return [[title, room.floor_area, (cover / 200 ** 2) * wide * deep, 2 * (wide + deep)]];
  });
}"""


def agree(shown: float, true: float, what: str, within: float = TENTH) -> None:
    expect(abs(shown - true) <= within, f"{what}: {shown:.1f} on the page, {true:.1f} in the JSON")


def try_sums(page: Page, summary: Any) -> None:
    account, model = summary["export"]["account"], summary["zone_model"]
    expect(page.is_visible("#verdict"), "it opens with the account")
    expect(page.inner_text("#verdict").lower().startswith(account["verdict"]), f"the verdict is {account['verdict']}")
    header = dict(rows(page, "#figures dl"))
    agree(number(header["Heated floor"]), account["floor"]["heated"], "the heated floor", 0.5)
    agree(number(header["Heated volume"]), account["volume"]["heated"], "the heated volume", 0.5)
    balance = [number(area) for _, area in rows(page, "#balance tbody tr")]
    balanced = ("glazing", "doors", "shading")
    parts = [account[what][key] for what in balanced for key in ("exported", "left_out", "in_file")]
    true = [*account["floor"].values(), *parts, *account["envelope"].values()]
    expect(all(abs(a - b) <= TENTH for a, b in zip(balance, true, strict=True)), "the balance is the account's")
    envelope = rows(page, "#envelope tbody tr")
    shown = sum(number(row[1]) for row in envelope)
    agree(shown, summary["export"]["envelope"]["area"], "the envelope by direction", TENTH * len(envelope))
    shown = sum(number(row[4]) for row in envelope)
    agree(shown, summary["export"]["envelope"]["heat_loss"], "its W/K", TENTH * len(envelope))

    heated = next(row for row in rows(page, "#rooms tfoot tr") if row[0].startswith("Heated"))
    agree(number(heated[1]), account["floor"]["heated"], "the rooms' floor")
    agree(number(heated[2]), account["volume"]["heated"], "the rooms' volume")
    page.click("#rooms-tab")
    if page.is_visible("#rooms .more"):
        page.click("#rooms .more")
    listed = rows(page, "#rooms tbody tr")
    expect(len(listed) == len(summary["spaces"]), "every space is listed")
    shown = sum(number(row[3]) for row in listed if row[2] == "heated")
    agree(shown, account["floor"]["heated"], "the rows add up", TENTH * len(listed))
    loss = summary["export"]["envelope"]["heat_loss"]
    within = TENTH * 3 + 1e-4 * loss
    agree(sum(number(row[3]) for row in rows(page, "#rooms tfoot tr")), loss, "the rooms' W/K", within)
    together = rows(page, "#constructions tfoot tr")[0]
    agree(number(together[2]), loss, "the constructions' W/K", within)
    area = sum(surface["area"] / (2 if surface["side"] == "internal" else 1) for surface in model["surfaces"])
    agree(number(together[1]), area, "the constructions' area", TENTH + 1e-4 * area)
    lengths = Counter[str]()
    for junction in model["junctions"]:
        lengths[junction["kind"]] += junction["length"]
    table = {kind: number(length) for kind, length, _ in rows(page, "#lengths tbody tr")}
    is_same = table.keys() == lengths.keys() and all(abs(table[kind] - lengths[kind]) <= TENTH for kind in table)
    expect(is_same, "the junctions' lengths are the JSON's")
    page.click("#account-tab")


def try_plans(page: Page) -> None:
    page.check("#plan")
    drawn = []
    for storey in range(1, page.locator("#storey option").count()):
        page.select_option("#storey", index=storey)
        drawn += page.evaluate(FILLED)
    # A room is drawn to the middle of its partitions.
    wrong = [
        (name, area, filled)
        for name, area, filled, rim in drawn
        if not 0.9 * area - TENTH < filled < 1.1 * area + 0.2 * rim
    ]
    expect(drawn and not wrong, f"the plan of each of {len(drawn)} heated rooms is near its floor area {wrong or ''}")
    page.click("#home")


def try_flaws(page: Page, summary: Any) -> None:
    """Of the building that the models crate calls flawed."""
    doubts = summary["export"]["account"]["doubts"]
    expect("14.4\xa0m² of envelope at stake" in page.inner_text("#verdict"), "the verdict says what is at stake")
    expect(doubts and page.locator("#doubts .finding").count() == len(doubts), "each doubt is listed")
    rules = [choice["rule"] for doubt in doubts for choice in doubt["choices"]]
    expect(rules and page.locator("#doubts pre").all_text_contents() == rules, "with the rules of its choices")
    page.context.grant_permissions(["clipboard-read", "clipboard-write"])
    page.click("#doubts .rule button >> nth=0")
    page.wait_for_selector("#doubts button:text-is('Copied')")
    expect(page.evaluate("navigator.clipboard.readText()") == rules[0], "which a button copies")
    before = picture(page)
    page.locator("#doubts .link").first.click()
    place = ", ".join(f"{value:.1f}" for value in doubts[0]["position"])
    expect(picture(page) != before and place in page.inner_text("#selection"), "a doubt leads to its place")

    page.click("#findings-tab")
    first = page.locator("#findings section").first.inner_text()
    expect("did not get" in first and "Stduy" in first, "a mistyped option comes first")
    page.click("#findings summary[title=clash] >> nth=0")
    page.click("#findings details:has(summary[title=clash]) .link >> nth=0")
    expect(marked(page) > 0.005, "a finding lights up its elements")
    page.click("#findings summary:has-text('What spaces are for')")
    evidence = summary["decisions"][0]["evidence"]
    expect(evidence in page.locator("#findings section").last.inner_text(), "a decision shows its evidence")

    page.click("#home")
    page.check("#plan")
    expect("Terrace" in plan_names(page) and "outdoors" in page.inner_text("#legend"), "an outdoor space is drawn")
    page.select_option("#storey", label="<i>Upper</i> floor")
    names = plan_names(page)
    expect("Hall" in names and "Study" in names and "Küche" not in names, "a hall is in the upper plan too")
    page.click("#home")
    page.click("#rooms-tab")
    page.click("#rooms tr:has-text('Terrace')")
    expect(painted(page) > 0.1 and "left out" in page.inner_text("#selection"), "an outdoor space says why it is out")

    page.fill("#search", "kuche")
    page.press("#search", "Enter")
    expect("<img src=x" in page.inner_text("#selected-title"), "a room is found without its accents")
    page.click("#selection tr:has-text('ceiling to Study')")
    expect("<u>Concrete</u>" in page.inner_text("#selection"), "a face of a room shows its layers")
    page.pdf()
    is_text = page.locator("img, u, option i, td i").count() == 0 and "<i>Upper</i>" in page.inner_text("#room-list")
    expect(is_text, "names with markup in them stay text")
    page.click("#run-tab")
    is_named = page.inner_text("h1") == "flawed.ifc" and "--unheated Stduy" in page.inner_text("#run")
    expect(is_named, "the page names its file and its options")


def try_results(page: Page, results: Any) -> None:
    years = results["simulations"]
    page.click("#results-tab")
    table = {row[0]: row[1:] for row in rows(page, "#variants tbody tr")}
    months = rows(page, "#months tfoot tr")[0][1:]
    for column, year in enumerate(years):
        agree(number(table["Heating, kWh/m²"][column]), year["heating_kwh_per_m2"], "the year's heating")
        agree(number(months[2 * column]), year["heating_kwh"], "the months' heating", 0.6)
        agree(number(months[2 * column + 1]), year["cooling_kwh"], "the months' cooling", 0.6)
    ink = "(canvas) => canvas.getContext('2d').getImageData(0, 0, canvas.width, canvas.height).data.includes(0xc8)"
    expect(page.eval_on_selector(".chart", ink), "the months are drawn as bars")
    page.click("#results .link:text-is('heating') >> nth=0")
    expect("Plan" in plan_names(page) and "kWh/m²" in page.inner_text("#legend"), "the plans are coloured by load")
    page.click("#results .pickable >> nth=0")
    expect("kWh of heating" in page.inner_text("#selection"), "a zone leads to its room")
    facts = dict(zip(*(page.locator(f"#selected {tag}").all_inner_texts() for tag in ("dt", "dd")), strict=True))
    expect(number(facts["Design heat load"]) > 0 and "°C" in facts["Programme"], "with its heat load and programme")
