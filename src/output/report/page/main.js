// Starts the report, whose data is in the page.

import { byId } from "#report/dom.js";
import { setUp, show } from "#report/show.js";

setUp();
show(JSON.parse(byId("data").textContent), { isNewBuilding: true });
