/** Keeps the console joined to whichever station is active, and says when it is not. */

import { batch } from "@preact/signals";
import { activeOrigin, credentials, renewSession, request, session } from "../api/client";
import { endSession } from "../api/session";
import type { LiveMessage, Status } from "../api/types";
import { setClock } from "./clock";
import { applyMessage } from "./picture";
import { linkLost, picture } from "./state";
import { type Ending, readStream, STALL_MS } from "./stream";
import { recordTrails } from "./trails";

/** Long enough to replace one stalled connection without troubling the operator. */
const LOST_AFTER_MS = STALL_MS + 3000;
const RETRY_MS = 500;
const RENEW_SESSION_MS = 10 * 60_000;

const origins = new Set([location.origin]);

/** Opens the link, and returns the function that closes it. */
export function openLink(): () => void {
  const closed = new AbortController();
  const armLoss = () =>
    setTimeout(() => {
      linkLost.value = true;
    }, LOST_AFTER_MS);
  let loss = armLoss();
  void followStations(closed.signal, () => {
    clearTimeout(loss);
    loss = armLoss();
  });
  const renewal = setInterval(renewSession, RENEW_SESSION_MS);
  return () => {
    closed.abort();
    clearInterval(renewal);
    clearTimeout(loss);
    linkLost.value = false;
    picture.value = null;
  };
}

async function followStations(signal: AbortSignal, onHeard: () => void) {
  while (!signal.aborted) {
    const endings: Ending[] = [];
    for (const origin of origins) {
      const onMessage = (message: LiveMessage, isSnapshot: boolean) => {
        accept(origin, message, isSnapshot);
        onHeard();
      };
      const url = `${origin}/api/v1/live`;
      endings.push(await readStream(url, credentials(), { signal, onMessage }));
    }
    if (signal.aborted) return;
    // A standby that still knows the session may yet take over.
    if (endings.includes("standby")) await askForPeers();
    else if (endings.includes("unauthorised")) return endSession();
    await new Promise((resolve) => setTimeout(resolve, RETRY_MS));
  }
}

function accept(origin: string, message: LiveMessage, isSnapshot: boolean) {
  batch(() => {
    activeOrigin.value = origin;
    learnPeers(message.status);
    setClock(message.status);
    recordTrails(message, isSnapshot);
    picture.value = applyMessage(isSnapshot ? null : picture.peek(), message);
    linkLost.value = false;
  });
}

/** A console that was opened on a standby has had no picture to learn the peers from. */
async function askForPeers() {
  if (origins.size > 1) return;
  const status = await request((api) => api.GET("/api/v1/status"), STALL_MS).catch(() => null);
  if (status) learnPeers(status);
}

function learnPeers(status: Status) {
  for (const peer of status.station.peers) {
    const { origin } = new URL(peer);
    if (origins.has(origin)) continue;
    origins.add(origin);
    // A session that began before there was a peer has no key for one.
    if (!session.peek()?.peer_key) void renewSession();
    // If this page's security policy forbids the peer, that should come out now, not at a takeover.
    fetch(`${origin}/healthz`, { mode: "no-cors" }).catch(() => null);
  }
}
