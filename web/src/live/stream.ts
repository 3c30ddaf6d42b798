/** One connection to one station's live messages. */

import { createParser } from "eventsource-parser";
import type { LiveMessage } from "../api/types";

/** A station sends a message every second, so a connection that is silent this long has stalled. */
export const STALL_MS = 4000;

/** How a connection ended. `standby` is a 503, from a station that is up but not active. */
export type Ending = "broken" | "standby" | "unauthorised";

export interface Listener {
  signal: AbortSignal;
  onMessage(message: LiveMessage, isSnapshot: boolean): void;
}

/**
 * Passes on messages until the connection ends or stalls.
 *
 * This uses `fetch`, since `EventSource` can neither send a peer its key nor say why it failed.
 */
export async function readStream(url: string, init: RequestInit, to: Listener): Promise<Ending> {
  if (to.signal.aborted) return "broken";
  const hangUp = new AbortController();
  const { signal } = hangUp;
  to.signal.addEventListener("abort", () => hangUp.abort(), { signal });
  const startStallTimer = () => setTimeout(() => hangUp.abort(), STALL_MS);
  let stall = startStallTimer();
  const parser = createParser({
    onEvent: ({ event, data }) => to.onMessage(JSON.parse(data), event === "snapshot"),
  });
  try {
    const response = await fetch(url, { ...init, signal, cache: "no-store" });
    if (response.status === 401) return "unauthorised";
    if (response.status === 503) return "standby";
    if (!response.ok || !response.body) return "broken";
    const reader = response.body.pipeThrough(new TextDecoderStream()).getReader();
    for (let chunk = await reader.read(); !chunk.done; chunk = await reader.read()) {
      clearTimeout(stall);
      stall = startStallTimer();
      parser.feed(chunk.value);
    }
    return "broken";
  } catch {
    return "broken";
  } finally {
    clearTimeout(stall);
    hangUp.abort();
  }
}
