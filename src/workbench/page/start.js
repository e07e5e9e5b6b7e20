// Makes the report's page a workbench, and shows its first screen.

import { byId } from "#report/dom.js";
import { editor } from "#report/editor.js";
import { setUp } from "#report/show.js";
import { setUpBar, showBar } from "#workbench/bar.js";
import { showStart, useHost } from "#workbench/bench.js";
import { answersTo, undoing } from "#workbench/doubts.js";
import { chooseFiles, open, setUpFiles } from "#workbench/files.js";
import { formFor } from "#workbench/picked.js";
import { showRules } from "#workbench/rules.js";
import { showSettings } from "#workbench/settings.js";
import { drawSketch, setUpSketch, takesClick } from "#workbench/sketch.js";

function showPanels() {
  showBar();
  showSettings();
  showRules();
}

/** @param {Host} host */
export function start(host) {
  useHost(host);
  Object.assign(editor, { formFor, answersTo, undoing, showPanels, takesClick, afterPaint: drawSketch });
  document.body.prepend(byId("bar"));
  byId("simulate").before(byId("print"));
  byId("run").before(byId("settings"), byId("rules"));
  setUp();
  setUpBar();
  setUpFiles();
  setUpSketch();
  byId("choose").onclick = () => chooseFiles();
  byId("sample").onclick = () => open({ others: [] });
  byId("back").onclick = () => showStart(false);
  showStart(true);
}
