import { randomUUID } from "node:crypto";
import { StreamableHTTPServerTransport } from "@modelcontextprotocol/sdk/server/streamableHttp.js";
import { isInitializeRequest } from "@modelcontextprotocol/sdk/types.js";
import type { FastifyReply, FastifyRequest } from "fastify";
import { createMcpServer } from "../mcp/server.js";
import type { ToolSet } from "../tool-set.js";

const MAX_SESSIONS = 1000;
const IDLE_MINUTES = 30;

interface Session {
  transport: StreamableHTTPServerTransport;
  /** The path that the session was opened on. Its id is good nowhere else. */
  path: string;
  expiry: NodeJS.Timeout;
}

/** MCP over Streamable HTTP. Each session has tools of its own, so state is never shared. */
export class McpSessions {
  private readonly sessions = new Map<string, Session>();

  async handle(request: FastifyRequest, reply: FastifyReply, openTools: () => Promise<ToolSet>): Promise<void> {
    const path = request.url.replace(/\?.*/, "");
    const id = request.headers["mcp-session-id"];
    let transport: StreamableHTTPServerTransport;
    if (typeof id === "string") {
      const session = this.sessions.get(id);
      if (session?.path !== path) return refuse(reply, 404, "This session has ended. Initialize a new one.");
      session.expiry.refresh();
      transport = session.transport;
    } else {
      if (!isInitializeRequest(request.body)) return refuse(reply, 400, "Send an initialize request first.");
      if (this.sessions.size >= MAX_SESSIONS) {
        return refuse(reply, 503, `${MAX_SESSIONS} sessions are open. End some with DELETE.`);
      }
      transport = await this.open(path, await openTools());
    }
    reply.hijack();
    await transport.handleRequest(request.raw, reply.raw, request.body);
  }

  /** Ends the sessions of one path, or all. */
  async close(path?: string): Promise<void> {
    const ending = [...this.sessions.values()].filter((session) => path === undefined || session.path === path);
    await Promise.all(ending.map(({ transport }) => transport.close()));
  }

  private async open(path: string, tools: ToolSet): Promise<StreamableHTTPServerTransport> {
    const transport = new StreamableHTTPServerTransport({
      sessionIdGenerator: randomUUID,
      enableJsonResponse: true,
      onsessioninitialized: (id) => {
        const expiry = setTimeout(() => void transport.close(), IDLE_MINUTES * 60_000).unref();
        this.sessions.set(id, { transport, path, expiry });
      },
    });
    transport.onclose = () => {
      const id = transport.sessionId ?? "";
      clearTimeout(this.sessions.get(id)?.expiry);
      this.sessions.delete(id);
    };
    await createMcpServer(tools).connect(transport);
    return transport;
  }
}

function refuse(reply: FastifyReply, status: number, message: string): void {
  void reply.code(status).send({ jsonrpc: "2.0", id: null, error: { code: -32000, message } });
}
