import { Server } from "@modelcontextprotocol/sdk/server/index.js";
import {
  type CallToolRequest,
  CallToolRequestSchema,
  type CallToolResult,
  ErrorCode,
  ListResourcesRequestSchema,
  ListResourceTemplatesRequestSchema,
  ListToolsRequestSchema,
  McpError,
  ReadResourceRequestSchema,
  type Tool,
} from "@modelcontextprotocol/sdk/types.js";
import { AjvJsonSchemaValidator } from "@modelcontextprotocol/sdk/validation/ajv";
import { isTooDeep, MAX_JSON_DEPTH } from "../../formats/json.js";
import { VERSION } from "../../formats/package-info.js";
import { toolError } from "../../formats/tools.js";
import type { ToolSet } from "../tool-set.js";

const MAX_HANDLE_ROWS = 100_000;

export const handleUri = (handle: string, rows: number | string): string =>
  `toolgauge://handles/${handle}?rows=${rows}`;

let validator: AjvJsonSchemaValidator | undefined;

/** By default the SDK builds a validator for each client and server, which costs more than a task. */
export const sharedValidator: Pick<AjvJsonSchemaValidator, "getValidator"> = {
  getValidator(schema) {
    validator ??= new AjvJsonSchemaValidator();
    return validator.getValidator(schema);
  },
};

export async function callTool(
  tools: ToolSet,
  params: CallToolRequest["params"],
  signal: AbortSignal,
): Promise<CallToolResult> {
  const { text, isError } = isTooDeep(params.arguments)
    ? toolError(`The arguments nest deeper than ${MAX_JSON_DEPTH} levels.`)
    : await tools.call(params.name, params.arguments ?? {}, signal);
  return { content: [{ type: "text", text }], isError };
}

/** The MCP face of a tool set. A caller's mistake is an error result; a harness fault is a protocol error. */
export function createMcpServer(tools: ToolSet): Server {
  const capabilities = { tools: { listChanged: true }, ...(tools.readHandle && { resources: {} }) };
  const server = new Server(
    { name: "toolgauge", version: VERSION },
    { capabilities, jsonSchemaValidator: sharedValidator },
  );
  tools.onListChanged = () => server.sendToolListChanged();
  server.setRequestHandler(ListToolsRequestSchema, async () => ({ tools: (await tools.list()) as Tool[] }));
  server.setRequestHandler(CallToolRequestSchema, ({ params }, { signal }) => callTool(tools, params, signal));
  if (tools.readHandle) serveHandles(server, tools);
  return server;
}

/** The evaluator reads what a peek leaves out as a resource, since a tool call would change later handles. */
function serveHandles(server: Server, tools: ToolSet): void {
  server.setRequestHandler(ListResourcesRequestSchema, () => ({ resources: [] }));
  server.setRequestHandler(ListResourceTemplatesRequestSchema, () => ({
    resourceTemplates: [
      { name: "handle", uriTemplate: handleUri("{handle}", "{rows}"), mimeType: "application/json" },
    ],
  }));
  server.setRequestHandler(ReadResourceRequestSchema, ({ params: { uri } }) => {
    const [, handle = "", rows] = /^toolgauge:\/\/handles\/(.*)\?rows=(\d+)$/.exec(uri) ?? [];
    const text = tools.readHandle?.(decodeURIComponent(handle), Math.min(Number(rows), MAX_HANDLE_ROWS));
    if (text === undefined) throw new McpError(ErrorCode.InvalidParams, "There is no such handle.");
    return { contents: [{ uri, mimeType: "application/json", text }] };
  });
}
