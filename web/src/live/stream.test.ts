import { afterEach, beforeEach, expect, test, vi } from "vitest";
import { aMessage } from "../samples";
import { readStream, STALL_MS } from "./stream";

beforeEach(() => vi.useFakeTimers());
afterEach(() => {
  vi.useRealTimers();
  vi.unstubAllGlobals();
});

/** Joins a station that answers with `status`, and then sends only what the test gives it. */
function listen(status = 200) {
  const { readable, writable } = new TextEncoderStream();
  const writer = writable.getWriter();
  vi.stubGlobal("fetch", async (_: string, { signal }: { signal: AbortSignal }) => {
    signal.addEventListener("abort", () => void writer.abort().catch(() => null));
    return new Response(readable, { status });
  });
  const snapshots: boolean[] = [];
  const ending = readStream(
    "/live",
    {},
    {
      signal: new AbortController().signal,
      onMessage: (_, isSnapshot) => snapshots.push(isSnapshot),
    },
  );
  return { send: (text: string) => writer.write(text), snapshots, ending };
}

test("a message that comes slowly and in pieces is not a stall, and silence is", async () => {
  const { send, snapshots, ending } = listen();
  const data = `data: ${JSON.stringify(aMessage())}\n\n`;
  for (const piece of ["event: snap", "shot\n", data.slice(0, 9), data.slice(9), data]) {
    await vi.advanceTimersByTimeAsync(STALL_MS - 1);
    await send(piece);
    await vi.advanceTimersByTimeAsync(0);
  }
  await vi.advanceTimersByTimeAsync(STALL_MS);
  expect(await ending).toBe("broken");
  expect(snapshots).toEqual([true, false]);
});

test("a message that cannot be read ends the connection, so that a snapshot replaces it", async () => {
  const { send, ending } = listen();
  await send("data: {\n\n");
  expect(await ending).toBe("broken");
});

test.each([
  [401, "unauthorised"],
  [503, "standby"],
  [502, "broken"],
])("a station that answers %i is %s", async (status, expected) => {
  expect(await listen(status).ending).toBe(expected);
});
