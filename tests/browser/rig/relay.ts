/** A stretch of network between a browser and a station, which can be made to stall. */

import { connect, createServer, type Socket } from "node:net";
import { listen } from "./programs";

export async function relayTo(url: string) {
  const sockets = new Set<Socket>();
  let stalled = false;
  const carry = (from: Socket, to: Socket) => {
    sockets.add(from);
    // Nothing is closed or refused: bytes just vanish, as they do behind a dead switch.
    from.on("data", (bytes) => stalled || to.write(bytes));
    from.on("error", () => from.destroy()).on("close", () => to.destroy());
  };
  const server = createServer((browser) => {
    const station = connect(Number(new URL(url).port), "127.0.0.1");
    carry(browser, station);
    carry(station, browser);
  });
  const dropAll = () => {
    for (const socket of sockets) socket.destroy();
    sockets.clear();
  };
  return {
    url: `http://127.0.0.1:${await listen(server)}`,
    stall() {
      stalled = true;
    },
    /** A connection that has lost bytes cannot be carried on. */
    mend() {
      stalled = false;
      dropAll();
    },
    close() {
      dropAll();
      server.close();
    },
  };
}
