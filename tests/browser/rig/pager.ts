/** A paging service on this machine. */

import { once } from "node:events";
import { createServer, type IncomingHttpHeaders } from "node:http";
import type { AddressInfo } from "node:net";
import type { Rig } from "./Rig";

/** A stand-in for ntfy, with the settings that name it and the headers of each page. */
export async function ntfy(rig: Rig) {
  const pages: IncomingHttpHeaders[] = [];
  const server = createServer((request, response) => {
    pages.push(request.headers);
    response.end();
  }).listen(0, "127.0.0.1");
  await once(server, "listening");
  rig.defer(() => server.close());
  const url = `http://127.0.0.1:${(server.address() as AddressInfo).port}/topic`;
  return { pages, settings: `[[pager]]\nname = "duty"\nservice = "ntfy"\nurl = "${url}"` };
}
