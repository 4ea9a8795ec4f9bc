import { randomUUID } from "node:crypto";
import {
  type McpHttpHandler,
  ProtocolErrorCode,
  SUPPORTED_PROTOCOL_VERSIONS,
} from "@modelcontextprotocol/server";
import type { FastifyReply, FastifyRequest } from "fastify";
import { isRecord, sha256 } from "../../util/json.js";
import { IDLE_MS, MAX_CLIENTS, type McpAddress } from "./mcp-address.js";
import { SESSION_HEADER } from "./mcp-headers.js";
import { answerWith, handlerOf } from "./mcp-requests.js";

interface Client {
  handler: Promise<McpHttpHandler>;
  expiry: NodeJS.Timeout;
}

const COOKIE = "toolgauge_session";

/**
 * Tools with state under revision 2026-07-28, which has no sessions. A client is known by a name that it
 * chooses, or by a cookie. Nothing else tells two clients apart, and they must never share handles.
 */
export class McpClients {
  /** The one that has waited longest comes first. */
  private readonly clients = new Map<string, Client>();

  async handle(request: FastifyRequest, reply: FastifyReply, address: McpAddress): Promise<void> {
    let name = nameOf(request);
    if (!name) {
      if (isRecord(request.body) && request.body.method === "server/discover")
        return offerSessions(request, reply);
      name = randomUUID();
      reply.raw.setHeader("set-cookie", `${COOKIE}=${name}; Path=/; HttpOnly; SameSite=Strict`);
    }
    const key = sha256(JSON.stringify([address.id, name]));
    const client = this.clients.get(key) ?? this.open(key, address);
    client.expiry.refresh();
    this.clients.delete(key);
    this.clients.set(key, client);
    await answerWith(await client.handler, request, reply);
  }

  async close(): Promise<void> {
    await Promise.all([...this.clients.keys()].map((key) => this.forget(key)));
  }

  private open(key: string, address: McpAddress): Client {
    // These clients never say goodbye, so a full table makes room instead of refusing.
    const [oldest] = this.clients.keys();
    if (oldest && this.clients.size >= MAX_CLIENTS) void this.forget(oldest);
    const handler = address.openTools().then((tools) => {
      const opened = handlerOf(tools, { listChanged: true });
      tools.onListChanged = async () => opened.notify.toolsChanged();
      return opened;
    });
    handler.catch(() => this.forget(key));
    return { handler, expiry: setTimeout(() => void this.forget(key), IDLE_MS).unref() };
  }

  private async forget(key: string): Promise<void> {
    const client = this.clients.get(key);
    this.clients.delete(key);
    clearTimeout(client?.expiry);
    await client?.handler.then((handler) => handler.close()).catch(() => undefined);
  }
}

function nameOf({ query, headers }: FastifyRequest): string | undefined {
  const { session } = query as { session?: string | string[] };
  const cookie = headers.cookie?.split(/; */).find((pair) => pair.startsWith(`${COOKIE}=`));
  return (session ?? headers[SESSION_HEADER])?.toString() || cookie?.slice(COOKIE.length + 1);
}

/** A client that negotiates may keep no cookies. This answer moves it to an older revision, with a session. */
function offerSessions(request: FastifyRequest, reply: FastifyReply): void {
  const requested = request.headers["mcp-protocol-version"];
  const error = {
    code: ProtocolErrorCode.UnsupportedProtocolVersion,
    message:
      "These tools keep state for each client, and this revision has no sessions. Add ?session=NAME to the address, with a name that no other client uses, or use an older revision.",
    data: { supported: SUPPORTED_PROTOCOL_VERSIONS, requested },
  };
  void reply.code(400).send({ jsonrpc: "2.0", id: (request.body as { id?: unknown }).id ?? null, error });
}
