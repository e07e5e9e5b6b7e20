// The tabs of the side panel.

import { byId, make } from "#report/dom.js";

let chosen = "account";

/** Those that have something under their headings. */
function filledPanels() {
  return [...byId("panels").children].filter((panel) => panel.children.length > 1);
}

/** @param {string} id That of a panel. */
export function openTab(id) {
  if (id !== chosen) byId("panels").scrollTop = 0;
  chosen = id;
  for (const panel of byId("panels").children) panel.classList.toggle("closed", panel.id !== id);
  for (const tab of byId("tabs").querySelectorAll("button")) {
    tab.ariaSelected = String(tab.id === `${id}-tab`);
    tab.tabIndex = tab.id === `${id}-tab` ? 0 : -1;
  }
}

export function showTabs() {
  const panels = filledPanels();
  for (const panel of byId("panels").children) panel.toggleAttribute("hidden", !panels.includes(panel));
  const tabs = panels.map(({ id, children }) =>
    make(
      "button",
      { type: "button", role: "tab", id: `${id}-tab`, onclick: () => openTab(id) },
      children[0].textContent,
    ),
  );
  byId("tabs").replaceChildren(...tabs);
  openTab(panels.some((panel) => panel.id === chosen) ? chosen : panels[0].id);
}

export function setUpTabs() {
  byId("tabs").addEventListener("keydown", ({ key }) => {
    if (key !== "ArrowLeft" && key !== "ArrowRight") return;
    const ids = filledPanels().map((panel) => panel.id);
    openTab(ids[(ids.indexOf(chosen) + (key === "ArrowLeft" ? ids.length - 1 : 1)) % ids.length]);
    byId(`${chosen}-tab`).focus();
  });
}
