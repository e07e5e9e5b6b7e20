// Fills the page from its data: once for a report, and after each edit in the workbench.

import { showAccount } from "#report/account.js";
import { squarePlans } from "#report/camera.js";
import { showConstructions } from "#report/constructions.js";
import { fillMenus, resetView, setUpControls, view } from "#report/controls.js";
import { data, load } from "#report/data.js";
import { byId } from "#report/dom.js";
import { editor } from "#report/editor.js";
import { showFindings } from "#report/findings.js";
import { listenToGestures } from "#report/gestures.js";
import { setUpPrint } from "#report/print.js";
import { showResults } from "#report/results.js";
import { setUpRooms, showRooms } from "#report/rooms.js";
import { showRun } from "#report/run.js";
import { deselect, selectAgain, selectBody } from "#report/selection.js";
import { setUpTabs, showTabs } from "#report/tabs.js";

export function setUp() {
  setUpTabs();
  setUpControls();
  setUpRooms();
  setUpPrint();
  listenToGestures(view, selectBody);
  byId("close").addEventListener("click", deselect);
  byId("home").addEventListener("click", () => {
    deselect();
    resetView();
  });
  addEventListener("keydown", ({ key, defaultPrevented }) => {
    if (key === "Escape" && data && !defaultPrevented) deselect();
  });
}

/** The camera, the selection and the place in the lists stay, unless it is another building. @param {SentData} sent @param {{ isNewBuilding: boolean }} what */
export function show(sent, { isNewBuilding }) {
  const scrolled = byId("panels").scrollTop;
  const before = isNewBuilding ? undefined : data;
  load(sent);
  document.title = `${data.title}: energy model`;
  byId("name").textContent = data.title;
  showAccount(before);
  showResults();
  showRooms();
  showConstructions();
  showFindings();
  showRun();
  editor.showPanels?.();
  showTabs();
  fillMenus();
  if (isNewBuilding) {
    squarePlans();
    byId("selection").hidden = true;
    resetView();
  } else {
    selectAgain();
    byId("panels").scrollTop = scrolled;
  }
}
