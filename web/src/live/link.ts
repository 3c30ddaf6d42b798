/** Keeps the console joined to whichever station is active, and says when it is not. */

import { batch } from "@preact/signals";
import { activeOrigin, credentials, renewSession, request, session } from "../api/client";
import { endSession } from "../api/session";
import type { LiveMessage, Status } from "../api/types";
import { setClock } from "./clock";
import { applyMessage } from "./picture";
import { type Received, SharedStream } from "./sharedStream";
import { linkLost, picture, standbyReachable } from "./state";
import { type Ending, readStream, STALL_MS } from "./stream";
import { recordTrails } from "./trails";

/** Long enough to replace one stalled connection without troubling the operator. */
const LOST_AFTER_MS = STALL_MS + 3000;
const RETRY_MS = 500;
const CHECK_STANDBY_MS = 5000;
const RENEW_SESSION_MS = 10 * 60_000;

const origins = new Set([location.origin]);

/** Opens the link, and returns the function that closes it. */
export function openLink(): () => void {
  const closed = new AbortController();
  const startLossTimer = () =>
    setTimeout(() => {
      linkLost.value = true;
    }, LOST_AFTER_MS);
  let lossTimer = startLossTimer();
  void followStations(closed.signal, () => {
    clearTimeout(lossTimer);
    lossTimer = startLossTimer();
  });
  const renewalTimer = setInterval(renewSession, RENEW_SESSION_MS);
  const standbyTimer = setInterval(() => checkStandby(), CHECK_STANDBY_MS);
  return () => {
    closed.abort();
    clearInterval(standbyTimer);
    clearInterval(renewalTimer);
    clearTimeout(lossTimer);
    linkLost.value = false;
    picture.value = null;
  };
}

async function followStations(closed: AbortSignal, onReceived: () => void) {
  const shared = new SharedStream(closed, (received) => {
    accept(received);
    onReceived();
  });
  while (!closed.aborted) {
    const signal = await shared.waitToRead();
    const endings: Ending[] = [];
    for (const origin of origins) {
      const onMessage = (message: LiveMessage, isSnapshot: boolean) =>
        shared.publish({ origin, message, isSnapshot });
      const url = `${origin}/api/v1/live`;
      endings.push(await readStream(url, credentials(), { signal, onMessage }));
    }
    if (signal.aborted) continue;
    // A 401 ends the session only if no station is standing by. A standby may be about to take
    // over, and may accept the session that the other refused.
    if (endings.includes("standby")) await askForPeers();
    else if (endings.includes("unauthorised")) return endSession();
    await new Promise((resolve) => setTimeout(resolve, RETRY_MS));
  }
}

function accept({ origin, message, isSnapshot }: Received) {
  batch(() => {
    activeOrigin.value = origin;
    learnPeers(message.status);
    setClock(message.status);
    recordTrails(message, isSnapshot);
    picture.value = applyMessage(isSnapshot ? null : picture.peek(), message);
    linkLost.value = false;
  });
}

/**
 * Peers are usually learned from live messages. A standby sends none, so a console that was opened
 * on one asks for its status instead.
 */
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
    void checkStandby(status);
  }
}

/**
 * A firewall, a certificate or this page's security policy may keep this browser from a standby
 * that the active station can see. Checking ahead of time lets the health bar say so before a
 * takeover depends on it.
 */
async function checkStandby(status = picture.peek()?.status) {
  const answers = (peer: string) =>
    fetch(new URL("/healthz", peer), { cache: "no-store", signal: AbortSignal.timeout(STALL_MS) });
  const peers = status?.station.peers ?? [];
  standbyReachable.value = await Promise.any(peers.map(answers)).then(
    () => true,
    () => peers.length === 0,
  );
}
