import { batch } from "@preact/signals";
import { beforeEach, expect, test, vi } from "vitest";
import { sessionEnded } from "../api/session";
import { linkLost } from "../live/state";
import { outageAcknowledged, situationTone, startAnnunciator } from "./annunciator";

vi.hoisted(() => {
  vi.stubGlobal("location", new URL("http://station.test/"));
  vi.stubGlobal("addEventListener", () => {});
});
vi.mock("./speaker", () => ({ play: () => () => {} }));

startAnnunciator();

beforeEach(() => {
  sessionEnded.value = false;
  linkLost.value = false;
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
