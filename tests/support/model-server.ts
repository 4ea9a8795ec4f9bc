// A stand-in for model providers on loopback. It refuses what their documented APIs refuse.
import { once } from "node:events";
import { createServer, type IncomingHttpHeaders } from "node:http";
import type { AddressInfo } from "node:net";
import { json } from "node:stream/consumers";
import { setTimeout as sleep } from "node:timers/promises";
import { DIALECTS, type Reply, type Seen } from "./model-dialects.js";

export interface Failure {
  status: number;
  message?: string;
  headers?: Record<string, string>;
}

export type Script = (request: Seen, count: number) => Reply | Failure | Promise<Reply | Failure>;

export interface ModelServer {
  url: string;
  requests: (Seen & { at: number; headers: IncomingHttpHeaders; path: string })[];
  /** Why requests were refused as invalid. A test expects this to stay empty. */
  violations: string[];
  close(): Promise<void>;
}

export async function startModelServer(
  script: Script,
  { key = "", delayMs = 0, port = 0 } = {},
): Promise<ModelServer> {
  const state = { requests: [] as ModelServer["requests"], violations: [] as string[] };
  const server = createServer(async (request, response) => {
    const send = (status: number, body: unknown, headers = {}): void => {
      const type = typeof body === "string" ? "text/event-stream" : "application/json";
      response.writeHead(status, { "content-type": type, ...headers });
      response.end(typeof body === "string" ? body : JSON.stringify(body));
    };
    const path = request.url ?? "";
    const dialect = DIALECTS.find((candidate) => candidate.path.test(path));
    if (!dialect || request.method !== "POST") return send(404, { error: { message: "no such route" } });
    const { headers } = request;
    if (key && ![headers.authorization, `Bearer ${headers["x-api-key"]}`].includes(`Bearer ${key}`)) {
      return send(
        401,
        dialect.error(`Incorrect API key provided: ${headers.authorization ?? headers["x-api-key"]}`),
      );
    }
    let seen: Seen;
    try {
      seen = dialect.read(await json(request), headers);
    } catch (error) {
      if (!request.complete) return;
      state.violations.push(String(error));
      return send(400, dialect.error(String(error)));
    }
    const count = state.requests.push({ ...seen, at: performance.now(), headers, path });
    const [reply] = await Promise.all([script(seen, count), delayMs > 0 && sleep(delayMs)]);
    if ("status" in reply) return send(reply.status, dialect.error(reply.message ?? "failure"), reply.headers);
    send(200, dialect.write(reply, seen));
  });
  await once(server.listen(port, "127.0.0.1"), "listening");
  return {
    ...state,
    url: `http://127.0.0.1:${(server.address() as AddressInfo).port}`,
    close: async () => {
      server.closeAllConnections();
      await new Promise((done) => server.close(done));
    },
  };
}
