// Serves `dist/` on loopback.

import { once } from "node:events";
import { createServer, type Server } from "node:http";
import type { AddressInfo } from "node:net";
import sirv from "sirv";

/** Port 0 stands for any that is free. */
export async function serve(port: number): Promise<{ server: Server; url: string }> {
  const server = createServer(sirv("dist", { dev: true })).listen(port, "127.0.0.1");
  await once(server, "listening");
  return { server, url: `http://127.0.0.1:${(server.address() as AddressInfo).port}/` };
}
