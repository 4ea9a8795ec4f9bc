import {
  type CallToolResult,
  ProtocolError,
  ProtocolErrorCode,
  Server,
  type Tool,
} from "@modelcontextprotocol/server";
import { type ToolResult, toolError } from "../../formats/tools.js";
import { isTooDeep, MAX_JSON_DEPTH } from "../../util/json.js";
import { VERSION } from "../../util/package-info.js";
import { handleUri, type ToolSet } from "../tool-set.js";

const MAX_HANDLE_ROWS = 100_000;

/**
 * The MCP face of a tool set. A caller's mistake is an error result; a harness fault is a protocol error.
 * With `listChanged`, clients may wait for notices, and the caller must see that they are sent.
 */
export function createMcpServer(tools: ToolSet, { listChanged = false } = {}): Server {
  const capabilities = { tools: { listChanged }, ...(tools.readHandle && { resources: {} }) };
  const server = new Server({ name: "toolgauge", version: VERSION }, { capabilities });
  server.setRequestHandler("tools/list", async () => ({ tools: (await tools.list()) as Tool[] }));
  server.setRequestHandler("tools/call", async ({ params }, { mcpReq }) => {
    const result = isTooDeep(params.arguments)
      ? toolError(`The arguments nest deeper than ${MAX_JSON_DEPTH} levels.`)
      : await tools.call(params.name, params.arguments ?? {}, mcpReq.signal);
    return server.projectCallToolResult(toMcpResult(result), undefined);
  });
  if (tools.readHandle) serveHandles(server, tools);
  return server;
}

/** A server that lasts as long as its client's connection, and so can tell it when the tools change. */
export function createConnectionServer(tools: ToolSet): Server {
  const server = createMcpServer(tools, { listChanged: true });
  tools.onListChanged = () => server.sendToolListChanged();
  return server;
}

/** Another server's result is passed on as it came. */
function toMcpResult({ text, isError, content, structuredContent }: ToolResult): CallToolResult {
  return {
    content: (content as CallToolResult["content"] | undefined) ?? [{ type: "text", text }],
    ...(structuredContent !== undefined && { structuredContent }),
    isError,
  };
}

/** The evaluator reads what a peek leaves out as a resource, since a tool call would change later handles. */
function serveHandles(server: Server, tools: ToolSet): void {
  server.setRequestHandler("resources/list", () => ({ resources: [] }));
  server.setRequestHandler("resources/templates/list", () => ({
    resourceTemplates: [
      { name: "handle", uriTemplate: handleUri("{handle}", "{rows}"), mimeType: "application/json" },
    ],
  }));
  server.setRequestHandler("resources/read", ({ params: { uri } }) => {
    const [, handle = "", rows] = /^toolgauge:\/\/handles\/(.*)\?rows=(\d+)$/.exec(uri) ?? [];
    const text = tools.readHandle?.(decodeURIComponent(handle), Math.min(Number(rows), MAX_HANDLE_ROWS));
    if (text === undefined)
      throw new ProtocolError(ProtocolErrorCode.InvalidParams, "There is no such handle.");
    return { contents: [{ uri, mimeType: "application/json", text }] };
  });
}
