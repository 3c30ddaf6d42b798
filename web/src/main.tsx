/** Starts the parts that keep watch whatever page is showing, then draws the page. */

import "leaflet/dist/leaflet.css";
import "./styles/index.css";
import { computed, effect } from "@preact/signals";
import { render } from "preact";
import { session } from "./api/client";
import { resumeSession } from "./api/session";
import { startClock } from "./live/clock";
import { followAlerts } from "./live/focus";
import { openLink } from "./live/link";
import { followSite } from "./live/site";
import { App } from "./shell/App";
import { keepTabActive } from "./shell/browserTab";
import { adviseReloads } from "./shell/reloads";
import { startAnnunciator } from "./sound/annunciator";
import { watchSpeaker } from "./sound/speaker";

startClock();
watchSpeaker();
startAnnunciator();
keepTabActive();
adviseReloads();
followSite();
followAlerts();

const signedIn = computed(() => session.value !== null);
effect(() => (signedIn.value ? openLink() : undefined));
addEventListener("hashchange", resumeSession);
void resumeSession();

render(<App />, document.getElementById("app") ?? document.body);
