// The notes server over HTTP on loopback, on MCP's own SDK. All its clients share one store.
import { once } from "node:events";
import { createServer, type IncomingHttpHeaders } from "node:http";
import type { AddressInfo } from "node:net";
import { setTimeout as sleep } from "node:timers/promises";
import { toNodeHandler } from "@modelcontextprotocol/node";
import { createMcpHandler, Server } from "@modelcontextprotocol/server";
import { onTestFinished } from "vitest";
import { callNotes, NOTES_TOOLS, type Store } from "./notes-tools.js";

export interface RemoteNotes {
  url: string;
  /** The tools that were called, in the order in which they took effect. */
  calls: string[];
  requests: IncomingHttpHeaders[];
  /** How long `add_note` takes. */
  delayMs: number;
  /** Set to answer each request with this status, and with its own headers as the body. */
  refusal?: number;
  dropConnections(): void;
}

export async function startRemoteNotes(): Promise<RemoteNotes> {
  const store: Store = { notes: [] };
  const handle = toNodeHandler(
    createMcpHandler(() => {
      const server = new Server({ name: "notes", version: "1" }, { capabilities: { tools: {} } });
      server.setRequestHandler("tools/list", () => ({ tools: NOTES_TOOLS }));
      server.setRequestHandler("tools/call", async ({ params }) => {
        if (params.name === "add_note") await sleep(remote.delayMs);
        remote.calls.push(params.name);
        return callNotes(store, params.name, params.arguments ?? {});
      });
      return server;
    }),
  );
  const http = createServer((request, response) => {
    remote.requests.push(request.headers);
    if (remote.refusal) response.writeHead(remote.refusal).end(JSON.stringify(request.headers));
    else void handle(request, response);
  });
  await once(http.listen(0, "127.0.0.1"), "listening");
  const remote: RemoteNotes = {
    url: `http://127.0.0.1:${(http.address() as AddressInfo).port}/mcp`,
    calls: [],
    requests: [],
    delayMs: 0,
    dropConnections: () => http.closeAllConnections(),
  };
  onTestFinished(() => void http.close().closeAllConnections());
  return remote;
}
