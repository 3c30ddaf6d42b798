/**
 * Lets a browser's tabs share one stream.
 *
 * Over HTTP/1.1 a browser opens at most six connections to a station. If each tab held one, six
 * tabs would leave none for an acknowledgement. So the oldest tab reads the stream and passes it
 * on, and any tab that hears nothing reads it for itself.
 */

import type { LiveMessage } from "../api/types";
import { STALL_MS } from "./stream";

/** A live message, and the station that sent it. */
export interface Received {
  origin: string;
  message: LiveMessage;
  isSnapshot: boolean;
}

/**
 * What tabs send each other. After an upgrade, tabs of two releases may share the channel.
 *
 * - `join`: the sender needs a snapshot.
 * - `leave`: the sender has stopped reading the stream.
 * - `heard`: the sender has read this message from the stream.
 */
type TabMessage = { from: number } & (
  | { kind: "join" | "leave" }
  | { kind: "heard"; heard: Received }
);

export class SharedStream {
  /** Starts from the time, so the tab with the lowest id is the oldest. */
  private readonly id = Date.now() + Math.random();
  private readonly channel = new BroadcastChannel("spanwatch live");
  /** Ends this tab's own reading. Absent while it listens to another tab. */
  private reading: AbortController | undefined;
  /** The tab that sent this one's snapshot. Updates from any other tab do not apply to it. */
  private sourceTab: number | undefined;
  /** The tab that has been asked for a snapshot, so that it is asked only once. */
  private askedTab: number | undefined;
  /** Set while this tab listens to another. If it fires, this tab reads the stream itself. */
  private silenceTimer: ReturnType<typeof setTimeout> | undefined;
  /** Lets a pending `waitToRead` return. */
  private wake = () => {};

  constructor(
    private readonly closed: AbortSignal,
    private readonly onReceived: (received: Received) => void,
  ) {
    this.channel.onmessage = ({ data }) => this.receive(data);
    const leave = () => this.reading && this.channel.postMessage({ from: this.id, kind: "leave" });
    addEventListener("pagehide", leave, { signal: closed });
    closed.addEventListener("abort", () => {
      leave();
      this.reading?.abort();
      this.channel.close();
      this.stopListening();
    });
  }

  /**
   * Waits until this tab must read the stream itself. When the returned signal aborts, the caller
   * should close its connection and call this again.
   */
  async waitToRead(): Promise<AbortSignal> {
    if (this.silenceTimer !== undefined) {
      await new Promise<void>((resolve) => {
        this.wake = resolve;
      });
    }
    this.reading = new AbortController();
    if (this.closed.aborted) this.reading.abort();
    return this.reading.signal;
  }

  /** Delivers a message from this tab's own connection, here and to the other tabs. */
  publish(received: Received) {
    if (!this.reading) return;
    this.onReceived(received);
    this.channel.postMessage({ from: this.id, kind: "heard", heard: received });
  }

  private receive(sent: TabMessage) {
    // The station sends a snapshot only on a new connection, so reconnect for the tab that joins.
    if (sent.kind === "join") this.reading?.abort();
    if (sent.kind === "leave" && !this.reading) this.stopListening();
    if (sent.kind !== "heard") return;

    // When two tabs are both reading, the younger one stops and listens to the older.
    if (this.reading && sent.from > this.id) return;
    if (this.reading) this.listen();
    if (sent.heard.isSnapshot) this.sourceTab = sent.from;
    if (sent.from === this.sourceTab) {
      this.askedTab = undefined;
      this.listen();
      this.onReceived(sent.heard);
    } else if (this.askedTab !== sent.from) {
      this.askedTab = sent.from;
      this.channel.postMessage({ from: this.id, kind: "join" });
    }
  }

  private listen() {
    this.reading?.abort();
    this.reading = undefined;
    clearTimeout(this.silenceTimer);
    this.silenceTimer = setTimeout(() => this.stopListening(), STALL_MS);
  }

  private stopListening() {
    clearTimeout(this.silenceTimer);
    [this.silenceTimer, this.sourceTab, this.askedTab] = [undefined, undefined, undefined];
    this.wake();
  }
}
