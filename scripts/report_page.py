"""Reads a report as it is shown. For the scripts that drive a browser."""

import sys

from playwright.sync_api import Page

# The shares of the canvas that are painted at all, and in the violet of what is marked.
SHARES = """(canvas) => {
  const { data } = canvas.getContext("2d").getImageData(0, 0, canvas.width, canvas.height);
  let painted = 0;
  let marked = 0;
  for (let i = 0; i < data.length; i += 4) {
    painted += data[i + 3] > 0;
    marked += data[i] > data[i + 1] + 30 && data[i + 2] > data[i] + 30;
  }
  return { painted: painted / (data.length / 4), marked: marked / (data.length / 4) };
}"""
CELLS = "(rows) => rows.map((row) => [...row.children].map((cell) => cell.textContent))"


def expect(holds: object, what: str) -> None:
    print("ok  " if holds else "FAIL", what)
    if not holds:
        sys.exit(1)


def settle(page: Page) -> None:
    """Waits until the view has come to rest."""
    page.evaluate("new Promise(requestAnimationFrame)")
    page.wait_for_selector("#view[aria-busy=false]", state="attached", timeout=120_000)


def picture(page: Page) -> str:
    settle(page)
    return str(page.evaluate("document.getElementById('view').toDataURL()"))


def painted(page: Page) -> float:
    settle(page)
    return float(page.eval_on_selector("#view", SHARES)["painted"])


def marked(page: Page) -> float:
    settle(page)
    return float(page.eval_on_selector("#view", SHARES)["marked"])


def plan_names(page: Page) -> str:
    settle(page)
    return page.get_attribute("#view", "aria-label") or ""


def rows(page: Page, selector: str) -> list[list[str]]:
    return list(page.eval_on_selector_all(selector, CELLS))


def number(text: str) -> float:
    """The figure that a text begins with; 0 for an empty cell."""
    return float(text.split()[0].replace(",", "")) if text else 0.0
