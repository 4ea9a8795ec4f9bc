import { Server } from "@modelcontextprotocol/sdk/server/index.js";
import { CallToolRequestSchema, ListToolsRequestSchema, type Tool } from "@modelcontextprotocol/sdk/types.js";
import { AjvJsonSchemaValidator } from "@modelcontextprotocol/sdk/validation/ajv";
import { isTooDeep, MAX_JSON_DEPTH } from "../../formats/json.js";
import { VERSION } from "../../formats/package-info.js";
import { toolError } from "../../formats/tools.js";
import type { ToolSet } from "../tool-set.js";

let validator: AjvJsonSchemaValidator | undefined;

/** By default the SDK builds a validator for each client and server, which costs more than a task. */
export const sharedValidator: Pick<AjvJsonSchemaValidator, "getValidator"> = {
  getValidator(schema) {
    validator ??= new AjvJsonSchemaValidator();
    return validator.getValidator(schema);
  },
};

/** The MCP face of a tool set. A caller's mistake is an error result; a harness fault is a protocol error. */
export function createMcpServer(tools: ToolSet): Server {
  const server = new Server(
    { name: "toolgauge", version: VERSION },
    { capabilities: { tools: { listChanged: true } }, jsonSchemaValidator: sharedValidator },
  );
  server.setRequestHandler(ListToolsRequestSchema, () => ({ tools: tools.list() as Tool[] }));
  server.setRequestHandler(CallToolRequestSchema, async ({ params }, { signal }) => {
    const listedBefore = tools.list();
    const { text, isError } = isTooDeep(params.arguments)
      ? toolError(`The arguments nest deeper than ${MAX_JSON_DEPTH} levels.`)
      : await tools.call(params.name, params.arguments ?? {}, signal);
    if (tools.list() !== listedBefore) await server.sendToolListChanged();
    return { content: [{ type: "text", text }], isError };
  });
  return server;
}
