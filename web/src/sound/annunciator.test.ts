import { batch } from "@preact/signals";
import { beforeEach, expect, test, vi } from "vitest";
import { sessionEnded } from "../api/session";
import type { LiveMessage } from "../api/types";
import { applyMessage } from "../live/picture";
import { linkLost, picture } from "../live/state";
import { aDispatch, aMessage, anAlert, aStrike } from "../samples";
import { path } from "../shell/router";
import {
  acknowledgeStrike,
  outageAcknowledged,
  situationTone,
  startAnnunciator,
} from "./annunciator";

vi.hoisted(() => {
  vi.stubGlobal("location", new URL("http://station.test/"));
  vi.stubGlobal("addEventListener", () => {});
});
vi.mock("./speaker", () => ({ play: () => () => {} }));

startAnnunciator();

beforeEach(() => {
  sessionEnded.value = false;
  linkLost.value = false;
  picture.value = null;
  path.value = "/";
});

function loseLinkAndAcknowledge() {
  linkLost.value = true;
  expect(situationTone.value).toBe("warning");
  outageAcknowledged.value = true;
  expect(situationTone.value).toBeNull();
}

test("a link that is lost a second time sounds again", () => {
  loseLinkAndAcknowledge();
  linkLost.value = false;
  loseLinkAndAcknowledge();
});

test("being signed out sounds, even if the lost link before it was acknowledged", () => {
  loseLinkAndAcknowledge();
  // Ending the session closes the link, which clears `linkLost` in the same update.
  batch(() => {
    sessionEnded.value = true;
    linkLost.value = false;
  });
  expect(situationTone.value).toBe("warning");
});

function showOnPatrolPage(message: Partial<LiveMessage>) {
  path.value = "/patrol";
  picture.value = applyMessage(null, aMessage(message));
}

test("an officer's phone sounds for a possible strike with no dispatch, and not for other alarms", () => {
  showOnPatrolPage({ alerts: [anAlert()] });
  expect(situationTone.value).toBeNull();
  showOnPatrolPage({ alerts: [aStrike()] });
  expect(situationTone.value).toBe("alarm");
});

test("a possible strike sounds for an officer on the way, whatever the operator has answered", () => {
  const dispatches = [aDispatch({ status: "en_route" })];
  showOnPatrolPage({ alerts: [anAlert()], dispatches });
  expect(situationTone.value).toBeNull();
  showOnPatrolPage({ alerts: [aStrike({ state: "acknowledged" })], dispatches });
  expect(situationTone.value).toBe("alarm");
});

test("an officer who acknowledges one possible strike still hears the next", () => {
  const [first, second] = [aStrike({ id: "first" }), aStrike({ id: "second" })];
  showOnPatrolPage({ alerts: [first] });
  acknowledgeStrike("first");
  expect(situationTone.value).toBeNull();
  showOnPatrolPage({ alerts: [first, second] });
  expect(situationTone.value).toBe("alarm");
});

test("cancelling a possible strike does not silence it for an officer who is out on it", () => {
  const cancelled = { alert: "cancelled", alert_state: "cleared", stage: "struck" } as const;
  showOnPatrolPage({ dispatches: [aDispatch({ ...cancelled, status: "en_route" })] });
  expect(situationTone.value).toBe("alarm");
  acknowledgeStrike("cancelled");
  expect(situationTone.value).toBeNull();
});
